from margin.models.calls import Call
from margin.models.collateral import Movement, Pot, Purpose
from margin.models.funds import Fund, FundOverride, FundShare
from margin.models.inputs import AccountOwner, CashPayment, FuturesPrice, Guarantee, NetWorth
from margin.models.obligations import Obligation, Snapshot
from margin.models.parameters import LoadedFactor, ParameterSet, RepoFactor, SpreadSubmission
from margin.models.periods import Backing, Discharge, FundDraw, Period, WaterfallVersion
from margin.models.runs import AccountMargin, NetWorthResult, Run, RunInputs
from margin.models.settings import MarginSettings

__all__ = [
    "AccountMargin",
    "AccountOwner",
    "Backing",
    "Call",
    "CashPayment",
    "Discharge",
    "Fund",
    "FundDraw",
    "FundOverride",
    "FundShare",
    "FuturesPrice",
    "Guarantee",
    "LoadedFactor",
    "MarginSettings",
    "Movement",
    "NetWorth",
    "NetWorthResult",
    "Obligation",
    "ParameterSet",
    "Period",
    "Pot",
    "Purpose",
    "RepoFactor",
    "Run",
    "RunInputs",
    "Snapshot",
    "SpreadSubmission",
    "WaterfallVersion",
]
