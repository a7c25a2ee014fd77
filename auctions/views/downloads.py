from django.http import Http404, HttpResponse
from django.views.decorators.http import require_GET

from auctions import exports
from auctions.views.finding import find_default, find_round
from doors.downloads import TABLE_FORMS
from participants.roles import SignedIn


@require_GET
def of_default(request: SignedIn, code: str, name: str, form: str) -> HttpResponse:
    default = find_default(request, code)
    match name:
        case "portfolio":
            return exports.portfolio(default).download(form)
        case "instructions":
            return exports.instructions(request.user, default).download(form)
    raise Http404


@require_GET
def of_round(request: SignedIn, code: str, name: str, form: str) -> HttpResponse:
    round, person = find_round(request, code), request.user
    match name if form in TABLE_FORMS else None:
        case "lots":
            return exports.lots(person, round).download(form)
        case "bid-sheet":
            return exports.bid_sheet(person, round).download(form)
        case "awards":
            return exports.awards(person, round).download(form)
        case "instructions":
            return exports.instructions(person, round.default, round).download(form)
    raise Http404
