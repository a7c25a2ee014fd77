"""A round's own address, which shows each person what matters to them now."""

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_POST

from auctions import sealing
from auctions.rules.timing import Phase
from auctions.services import viewing
from auctions.views import desk, firm_results, house_results, status, watching
from auctions.views.finding import about, find_round
from journal import clock
from participants.models import FIRM_ROLES, Role
from participants.roles import SignedIn, only

_FINISHED = (Phase.TALLIED, Phase.CANCELLED)


@require_GET
@only(*FIRM_ROLES)
def invitations(request: SignedIn) -> HttpResponse:
    now = clock.now()
    rounds = [(round, round.phase(now)) for round in sealing.rounds_for(request.user).reverse()]
    context = {
        "running": [each for each in rounds if each[1] not in _FINISHED],
        "finished": [each for each in rounds if each[1] in _FINISHED],
    }
    return render(request, "auctions/rounds.html", context)


@require_GET
def show(request: SignedIn, code: str) -> HttpResponse:
    round = find_round(request, code)
    if sealing.is_house(request.user):
        return (
            house_results.show(request, round)
            if round.tallied_at
            else watching.show(request, round)
        )
    if not sealing.may_see_lots(request.user, round):
        return render(
            request, "auctions/undertaking.html", about(round) | status.context(request, round)
        )
    return firm_results.show(request, round) if round.tallied_at else desk.show(request, round)


@require_POST
@only(Role.BIDDER)
def undertake(request: SignedIn, code: str) -> HttpResponse:
    round = find_round(request, code)
    viewing.undertake(by=request.user, round=round)
    return redirect(round)
