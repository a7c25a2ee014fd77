from margin.models.funds import Fund, FundOverride, FundShare
from margin.models.obligations import Obligation, Snapshot
from margin.models.runs import AccountMargin, NetWorthResult, Run, RunInputs
from margin.models.settings import MarginSettings

__all__ = [
    "AccountMargin",
    "Fund",
    "FundOverride",
    "FundShare",
    "MarginSettings",
    "NetWorthResult",
    "Obligation",
    "Run",
    "RunInputs",
    "Snapshot",
]
