"""What a firm keeps: its receipts, its results and its confirmation."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_GET

from auctions import receipts, sealing
from auctions.duty.showing import own_standing
from auctions.models import Round, Submission
from auctions.results import results
from auctions.review import own_bids
from auctions.services.viewing import view_lots
from auctions.views import bid_text, status
from auctions.views.finding import about, find_round
from doors import downloads
from participants.models import FIRM_ROLES
from participants.roles import SignedIn, only


def show(request: SignedIn, round: Round) -> HttpResponse:
    view_lots(by=request.user, round=round, through="page")
    own, found = own_bids(request.user, round), results(request.user, round)
    context = {
        **about(round),
        **status.context(request, round),
        "won_lots": [each for each in found if each.awards],
        "results": [(each, bid_text.in_short(own.on(each.lot.code))) for each in found],
        "duty": own_standing(request.user, round, {}),
        "tally": sealing.tally_of(round),
    }
    return render(request, "auctions/firm_results.html", context)


@require_GET
@only(*FIRM_ROLES)
def confirmation(request: SignedIn, code: str) -> HttpResponse:
    round = find_round(request, code)
    trades = list(sealing.trades_for(request.user).filter(award__lot__round=round))
    context = {"trades": trades, "cash_yen": sum(trade.cash_yen for trade in trades)}
    return render(request, "auctions/confirmation.html", about(round) | context)


@require_GET
@only(*FIRM_ROLES)
def submissions(request: SignedIn, code: str) -> HttpResponse:
    round = find_round(request, code)
    sent = sealing.submissions_for(request.user, round).select_related("sent_by").reverse()
    return render(request, "auctions/receipts.html", about(round) | {"submissions": sent})


@require_GET
@only(*FIRM_ROLES)
def receipt(request: SignedIn, code: str, position: int) -> HttpResponse:
    submission = _find_submission(request, code, position)
    round = submission.round
    context = {"submission": submission, "changes": bid_text.of_written(round, submission.lots)}
    return render(
        request, "auctions/receipt.html", about(round) | status.context(request, round) | context
    )


@require_GET
@only(*FIRM_ROLES)
def receipt_file(request: SignedIn, code: str, position: int) -> HttpResponse:
    submission = _find_submission(request, code, position)
    mark = "DRILL-" if submission.round.default.is_drill else ""
    name = f"{mark}{code}-receipt-{submission.firm.code}-{position}"
    return downloads.document(name, receipts.receipt(submission))


def _find_submission(request: SignedIn, code: str, position: int) -> Submission:
    own = sealing.submissions_for(request.user, find_round(request, code))
    return get_object_or_404(own.select_related("entry", "firm", "sent_by"), position=position)
