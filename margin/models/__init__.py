from margin.models.funds import Fund, FundOverride, FundShare
from margin.models.obligations import Obligation, Snapshot
from margin.models.parameters import LoadedFactor, ParameterSet, RepoFactor, SpreadSubmission
from margin.models.runs import AccountMargin, NetWorthResult, Run, RunInputs
from margin.models.settings import MarginSettings

__all__ = [
    "AccountMargin",
    "Fund",
    "FundOverride",
    "FundShare",
    "LoadedFactor",
    "MarginSettings",
    "NetWorthResult",
    "Obligation",
    "ParameterSet",
    "RepoFactor",
    "Run",
    "RunInputs",
    "Snapshot",
    "SpreadSubmission",
]
