"""A sealed round as the house sees it: who has looked and who has bid, and no amounts."""

from django.db.models import Sum
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_GET
from django_htmx.http import HttpResponseClientRefresh

from auctions.models import Proposal, Round
from auctions.offer import lots_of
from auctions.turnout import turnout
from auctions.views import interventions, status
from auctions.views.finding import about, find_round
from journal import clock
from journal.models import Stream
from participants.roles import HOUSE_READERS, SignedIn, only


def show(request: SignedIn, round: Round) -> HttpResponse:
    context = _live(round) | status.context(request, round) | {"lots": lots_of(round).values()}
    return render(request, "auctions/watching.html", context)


@require_GET
@only(*HOUSE_READERS)
def poll(request: SignedIn, code: str) -> HttpResponse:
    round = find_round(request, code)
    if round.tallied_at:
        return HttpResponseClientRefresh()
    live = _live(round)
    if live["turnout_version"] == request.GET.get("version"):
        return HttpResponse(status=204)
    return render(request, "auctions/parts/turnout.html", live)


def _live(round: Round) -> dict[str, object]:
    # Whatever this part shows has moved one of the default's streams on.
    streams = Stream.objects.filter(name__regex=rf"^{round.default.code}($|[/-])")
    written = streams.aggregate(all=Sum("position"))["all"]
    firms, phase = turnout(round), round.phase(clock.now())
    return {
        **about(round),
        "turnout_version": f"{phase}.{written}",
        "phase": phase,
        "turnout": firms,
        "have_viewed": sum(bool(each.first_viewed_at) for each in firms),
        "have_bid": sum(bool(each.submissions) for each in firms),
        "actions": interventions.possible(round, phase),
        "interventions": round.interventions.select_related("made_by"),
        "proposals": round.proposals.filter(state=Proposal.State.WAITING),
        "telephoned": round.telephoned_bids.select_related("firm", "entered_by").defer(
            "lots", "acknowledged", "uuid"
        ),
    }
