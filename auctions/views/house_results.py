"""A tallied round as the house sees it, and its decisions on first-stage lots."""

from collections import Counter

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from auctions import results, sealing
from auctions.duty.showing import standings
from auctions.leaders import contests
from auctions.loss.running import Running
from auctions.loss.showing import if_confirmed
from auctions.models import Proposal, Round
from auctions.offer import lots_of
from auctions.rules import draw
from auctions.services import deciding, proposing
from auctions.turnout import turnout
from auctions.views import charts, forms
from auctions.views.finding import about, find_round, firm_names
from participants.models import Role
from participants.roles import HOUSE_READERS, SignedIn, only


def show(request: SignedIn, round: Round, form: forms.AdviceForm | None = None) -> HttpResponse:
    sealing.require_unsealed(request.user, round)
    context = {
        **about(round),
        "tally": sealing.tally_of(round),
        "turnout": turnout(round),
        "duties": standings(request.user, round),
        "interventions": round.interventions.select_related("made_by"),
    }
    if round.is_first_stage:
        lots = list(contests(round).values())
        context |= {
            "contests": lots,
            "outlook": if_confirmed(Running(round.default), lots),
            "names": firm_names(),
            "cost_yen": sum(each.cost_yen or 0 for each in lots),
            "loss_yen": sum(each.loss_yen or 0 for each in lots),
            "may_decide": request.user.role == Role.STAFF
            and any(not each.decision for each in lots),
            "proposals": round.proposals.filter(state=Proposal.State.WAITING),
            "chosen": request.POST.getlist("lot"),
            "form": form or forms.AdviceForm(),
        }
        return render(request, "auctions/deciding.html", context, status=400 if form else 200)
    demand = results.demand(request.user, round)
    context |= {
        "demand": demand,
        "face_offered": sum(each.result.lot.gross_face for each in demand),
        "face_filled": sum(each.result.face_filled for each in demand),
        "cash_yen": sum(each.result.cash_yen for each in demand),
        "cost_yen": sum(each.cost_yen for each in demand),
    }
    return render(request, "auctions/house_results.html", context)


@require_POST
@only(Role.STAFF)
def decide(request: SignedIn, code: str) -> HttpResponse:
    round, form = find_round(request, code), forms.AdviceForm(request.POST)
    if form.is_valid():
        lots, advice = request.POST.getlist("lot"), form.cleaned_data["advice"]
        with form.showing_refusals():
            if request.POST.get("verdict") != "pass":
                return redirect(
                    proposing.propose_confirmation(
                        by=request.user, round=round, lots=lots, advice=advice
                    )
                )
            if lots and "is_sure" not in request.POST:
                return _ask_before_passing(request, round, lots, advice)
            deciding.pass_on(by=request.user, round=round, lots=lots, advice=advice)
            messages.success(request, _("Passed to the second stage."))
            return redirect(round if round.lots.filter(decision=None).exists() else round.default)
    return show(request, round, form)


def _ask_before_passing(
    request: SignedIn, round: Round, lots: list[str], advice: str
) -> HttpResponse:
    """No second person checks it and it cannot be undone, so it takes a second look."""
    sealing.require_unsealed(request.user, round)
    if not round.is_first_stage:
        raise Http404
    chosen = [each for code, each in contests(round).items() if code in lots]
    context = {"contests": chosen, "advice": advice, "names": firm_names()}
    return render(request, "auctions/passing.html", about(round) | context)


@require_GET
@only(*HOUSE_READERS)
def lot(request: SignedIn, code: str, lot_code: str) -> HttpResponse:
    """Why each bid on a lot won or lost."""
    round = find_round(request, code)
    sealing.require_unsealed(request.user, round)
    offered, tally = lots_of(round).get(lot_code), sealing.tally_of(round)
    if not (offered and tally):
        raise Http404

    def ticket(firm: str) -> str:
        return draw.ticket(bytes.fromhex(tally.seed), lot_code, firm).hex()

    context = about(round) | {"lot": offered, "names": firm_names()}
    if round.is_first_stage:
        contest = contests(round)[lot_code]
        amounts = [bid.amount_yen for bid in contest.ranking]
        ranking = [
            (bid, ticket(bid.firm) if amounts.count(bid.amount_yen) > 1 else "")
            for bid in contest.ranking
        ]
        return render(
            request,
            "auctions/first_stage_lot.html",
            context | {"contest": contest, "ranking": ranking},
        )
    turns = results.turns(request.user, round, offered)
    bids_at = Counter(turn.bid.amount_per_100 for turn in turns)
    context |= {
        "turns": [
            (turn, turn.ticket if bids_at[turn.bid.amount_per_100] > 1 else "") for turn in turns
        ],
        "curve": charts.bid_curve(offered, turns),
        "demand": results.demand(request.user, round, lot_code)[0],
    }
    return render(request, "auctions/second_stage_lot.html", context)
