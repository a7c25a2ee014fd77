from auctions.models.bids import Submission, TelephonedBid, Undertaking
from auctions.models.checks import IntegrityCheck
from auctions.models.costs import Cost
from auctions.models.defaults import Default, FrozenObligation, Line
from auctions.models.hedges import (
    FuturesHalt,
    FuturesSettings,
    HedgeFill,
    HedgeReversal,
    SettlementPrice,
)
from auctions.models.losses import FinalLoss
from auctions.models.proposals import Proposal
from auctions.models.results import Award, Decision, Tally, Trade
from auctions.models.rounds import Intervention, Invitation, Lot, LotLine, Round, Stage, Sweep
from auctions.models.settings import RuleSettings

__all__ = [
    "Award",
    "Cost",
    "Decision",
    "Default",
    "FinalLoss",
    "FrozenObligation",
    "FuturesHalt",
    "FuturesSettings",
    "HedgeFill",
    "HedgeReversal",
    "IntegrityCheck",
    "Intervention",
    "Invitation",
    "Line",
    "Lot",
    "LotLine",
    "Proposal",
    "Round",
    "RuleSettings",
    "SettlementPrice",
    "Stage",
    "Submission",
    "Sweep",
    "Tally",
    "TelephonedBid",
    "Trade",
    "Undertaking",
]
