from django.urls import path
from rest_framework.views import APIView

from auctions.api import (
    bid_sheets,
    bundles,
    contests,
    defaults,
    downloads,
    integrity,
    interventions,
    issues,
    lots,
    participation,
    plans,
    proposals,
    results,
    reviews,
    rounds,
    settings,
    submissions,
    telephoned,
)
from auctions.audit.api.urls import ROUTES as _FOR_AUDIT
from auctions.duty.api import ROUTES as _FOR_THE_DUTY
from auctions.exchange.urls import ROUTES as _FOR_EXCHANGE
from auctions.hedges.api import ROUTES as _FOR_HEDGES
from auctions.leftovers.api import ROUTES as _FOR_LEFTOVERS
from auctions.loss.api import ROUTES as _FOR_THE_LOSS

_ROUND = "rounds/<slug:code>/"
_DEFAULT = "defaults/<slug:code>/"
_PROPOSAL = "proposals/<int:number>/"
_TELEPHONED = "telephoned-bids/<int:number>/"

_FOR_FIRMS_AND_THE_HOUSE: dict[str, type[APIView]] = {
    "rounds/": rounds.Rounds,
    _ROUND: rounds.OneRound,
    _ROUND + "undertaking/": rounds.Undertaking,
    _ROUND + "lots/": lots.Lots,
    _ROUND + "bid-sheet/": bid_sheets.BidSheet,
    _ROUND + "review/": reviews.Review,
    _ROUND + "submissions/": submissions.Submissions,
    _ROUND + "submissions/<int:position>/": submissions.OneSubmission,
    _ROUND + "bids/": submissions.StandingBids,
    _ROUND + "results/": results.Results,
    _ROUND + "awards/": results.Awards,
    _ROUND + "trades/": results.RoundTrades,
    _ROUND + "draw/": results.Draw,
    _ROUND + "lots.<slug:form>": downloads.LotsFile,
    _ROUND + "bid-sheet.<slug:form>": downloads.BidSheetFile,
    _ROUND + "awards.<slug:form>": downloads.AwardsFile,
    _ROUND + "instructions.<slug:form>": downloads.RoundInstructionsFile,
    **_FOR_THE_DUTY,
    "public-keys/": submissions.PublicKeys,
}
_FOR_THE_HOUSE: dict[str, type[APIView]] = {
    "defaults/": defaults.Defaults,
    _DEFAULT: defaults.OneDefault,
    _DEFAULT + "lines/": defaults.Lines,
    _DEFAULT + "trades/": results.DefaultTrades,
    _DEFAULT + "portfolio.<slug:form>": downloads.PortfolioFile,
    _DEFAULT + "instructions.<slug:form>": downloads.DefaultInstructionsFile,
    _DEFAULT + "audit.json": bundles.BundleFile,
    _DEFAULT + "checklist/": plans.Checklist,
    _DEFAULT + "proposals/announce/": proposals.ProposeAnnouncement,
    _DEFAULT + "proposals/end/": proposals.ProposeEnding,
    _ROUND + "proposals/confirm/": proposals.ProposeConfirmation,
    _ROUND + "proposals/cancel/": proposals.ProposeCancellation,
    "proposals/": proposals.Proposals,
    _PROPOSAL: proposals.OneProposal,
    _PROPOSAL + "approve/": proposals.Approve,
    _PROPOSAL + "reject/": proposals.Reject,
    _ROUND + "reserves/": lots.Reserves,
    _ROUND + "turnout/": participation.Turnout,
    _ROUND + "extend/": interventions.Extend,
    _ROUND + "suspend/": interventions.Suspend,
    _ROUND + "resume/": interventions.Resume,
    _ROUND + "close-early/": interventions.CloseEarly,
    _ROUND + "release/": interventions.Release,
    _ROUND + "interventions/": interventions.Interventions,
    "interventions/<int:number>/advice/": interventions.RecordAdvice,
    _ROUND + "contests/": contests.Contests,
    _ROUND + "pass-on/": contests.PassOn,
    _ROUND + "demand/": participation.Demand,
    _ROUND + "lots/<str:lot>/turns/": participation.Turns,
    _ROUND + "telephoned-bids/": telephoned.TelephonedBids,
    _TELEPHONED: telephoned.OneTelephonedBid,
    _TELEPHONED + "take/": telephoned.Take,
    _TELEPHONED + "confirm/": telephoned.Confirm,
    _TELEPHONED + "reject/": telephoned.Reject,
    **_FOR_HEDGES,
    "integrity-checks/": integrity.IntegrityChecks,
    "rule-settings/": settings.Settings,
    "issues/": issues.Issues,
    "issues/<str:name>/": issues.OneIssue,
}

urlpatterns = [
    path(pattern, route.as_view())
    for pattern, route in (
        _FOR_FIRMS_AND_THE_HOUSE
        | _FOR_THE_HOUSE
        | _FOR_LEFTOVERS
        | _FOR_EXCHANGE
        | _FOR_AUDIT
        | _FOR_THE_LOSS
    ).items()
]
