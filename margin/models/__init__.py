from margin.models.obligations import Obligation, Snapshot
from margin.models.settings import MarginSettings

__all__ = ["MarginSettings", "Obligation", "Snapshot"]
