"""The pages for what no round took, for costs, and for a firm's own such trades."""

from django.contrib import messages
from django.forms import HiddenInput
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_http_methods

from auctions import exports, sealing
from auctions.leftovers import forms, redemptions, tear_ups
from auctions.leftovers.lines import holding_of, require_tradable
from auctions.models import Default, Line
from auctions.portfolio import holdings
from auctions.services import costs, leftovers, proposing
from auctions.views.finding import find_default, firm_names
from auctions.views.forms import AdviceForm
from doors.forms import Form
from journal import clock
from margin.models import Snapshot
from participants.models import FIRM_ROLES, Role
from participants.roles import HOUSE_READERS, SignedIn, only
from sheets.faults import Refused


@require_GET
@only(*HOUSE_READERS)
def overview(request: SignedIn, code: str) -> HttpResponse:
    default = find_default(request, code)
    context = {
        "default": default,
        "holdings": [each for each in holdings(default, clock.today()) if each.open_face],
        "trades": sealing.leftover_trades_for(request.user).filter(line__default=default),
        "may_act": request.user.role == Role.STAFF and not default.ended_at,
    }
    return render(request, "auctions/leftovers/overview.html", context)


@require_http_methods(["GET", "POST"])
@only(Role.STAFF)
def trade(request: SignedIn, code: str, line_code: str) -> HttpResponse:
    default, line = _find_line(request, code, line_code)
    form = forms.TradeForm(request.POST.copy() or None, default=default)
    if form.is_valid():
        with form.showing_refusals():
            made = leftovers.record_trade(
                by=request.user, default=default, line=line, **form.cleaned_data
            )
            messages.success(request, _("Trade %(trade)s is recorded.") % {"trade": made.code})
            return redirect("leftovers", code)
    holding = holding_of(default, line, clock.today())
    try:
        require_tradable(default, holding)
    except Refused as refusal:
        return _not_possible(request, default, line, refusal)
    _now_seen(form, "seen_open_face", holding.open_face)
    # It is asked for only once an amount is found far off, so that nobody ticks it from habit.
    if "acknowledged" not in form.errors:
        form.fields["acknowledged"].widget = HiddenInput()
        _now_seen(form, "acknowledged", "")
    context = {"default": default, "line": line, "holding": holding, "form": form}
    return render(request, "auctions/leftovers/trade.html", context)


@require_http_methods(["GET", "POST"])
@only(Role.STAFF)
def tear_up(request: SignedIn, code: str, line_code: str) -> HttpResponse:
    default, line = _find_line(request, code, line_code)
    try:
        found = tear_ups.preview(default, line)
    except Refused as refusal:
        return _not_possible(request, default, line, refusal)
    form = (forms.PartialTearUpForm if found.face_left else AdviceForm)(request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            return redirect(
                proposing.propose_tear_up(
                    by=request.user, default=default, line=line, **form.cleaned_data
                )
            )
    context = {
        "default": default,
        "line": line,
        "tear_up": found,
        "blockers": list(found.blockers(accepts_partial=True)),
        "snapshot": Snapshot.objects.first(),
        "names": firm_names(),
        "form": form,
    }
    return render(request, "auctions/leftovers/tear_up.html", context)


@require_http_methods(["GET", "POST"])
@only(Role.STAFF)
def redeem(request: SignedIn, code: str, line_code: str) -> HttpResponse:
    default, line = _find_line(request, code, line_code)
    form = AdviceForm(request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            leftovers.redeem(by=request.user, default=default, line=line, **form.cleaned_data)
            messages.success(request, _("Line %(line)s is ended.") % {"line": line.code})
            return redirect("leftovers", code)
    try:
        found = redemptions.preview(default, line, clock.today())
    except Refused as refusal:
        return _not_possible(request, default, line, refusal)
    context = {"default": default, "line": line, "redemption": found, "form": form}
    return render(request, "auctions/leftovers/redeem.html", context)


@require_http_methods(["GET", "POST"])
@only(*HOUSE_READERS)
def cost_list(request: SignedIn, code: str) -> HttpResponse:
    default, form = find_default(request, code), forms.CostForm(request.POST.copy() or None)
    if form.is_valid():
        with form.showing_refusals():
            costs.record_cost(by=request.user, default=default, **form.cleaned_data)
            messages.success(request, _("The cost is recorded."))
            return redirect("costs", code)
    recorded = list(default.costs.select_related("recorded_by", "reverses", "reversal"))
    _now_seen(form, "seen_count", len(recorded))
    context = {
        "default": default,
        "costs": recorded,
        "total_yen": sum(cost.amount_yen for cost in recorded),
        "may_act": request.user.role == Role.STAFF and not default.ended_at,
        "form": form,
    }
    return render(request, "auctions/leftovers/costs.html", context)


@require_http_methods(["GET", "POST"])
@only(Role.STAFF)
def reverse_cost(request: SignedIn, code: str, number: int) -> HttpResponse:
    default, form = find_default(request, code), forms.ReversalForm(request.POST or None)
    cost = get_object_or_404(default.costs, number=number)
    if form.is_valid():
        with form.showing_refusals():
            costs.reverse_cost(by=request.user, cost=cost, **form.cleaned_data)
            messages.success(request, _("The cost is reversed."))
            return redirect("costs", code)
    effect = _("Cost %(number)s, “%(note)s”, stays listed, and a new record cancels its amount.")
    context = {
        "default": default,
        "form": form,
        "title": _("Reverse this cost"),
        "effect": effect % {"number": number, "note": cost.note},
        "back": reverse("costs", args=[code]),
    }
    return render(request, "auctions/step.html", context)


@require_GET
@only(*FIRM_ROLES)
def own_trades(request: SignedIn) -> HttpResponse:
    trades = sealing.leftover_trades_for(request.user).order_by("-line__default", "id")
    return render(request, "auctions/leftovers/own_trades.html", {"trades": trades})


@require_GET
@only(*FIRM_ROLES)
def own_instructions(request: SignedIn, code: str, form: str) -> HttpResponse:
    default = get_object_or_404(sealing.defaults_with_leftover_trades(request.user), code=code)
    return exports.leftover_instructions(request.user, default).download(form)


def _find_line(request: SignedIn, code: str, line_code: str) -> tuple[Default, Line]:
    default = find_default(request, code)
    return default, get_object_or_404(default.lines.select_related("issue"), code=line_code)


def _now_seen(form: Form, name: str, value: object) -> None:
    """A page that is shown again shows the present state, so its hidden field must say so."""
    if form.is_bound:
        form.data[name] = str(value)  # type: ignore[index]
    else:
        form.initial[name] = value


def _not_possible(request: SignedIn, default: Default, line: Line, why: Refused) -> HttpResponse:
    context = {"default": default, "line": line, "faults": why.faults}
    return render(request, "auctions/leftovers/not_possible.html", context, status=409)
