"""A default's hedge on one page, and the settings of the futures."""

from collections.abc import Callable
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from auctions.hedges import forms, variation
from auctions.hedges.services import recording
from auctions.hedges.services.settings import change_terms
from auctions.hedges.suggestion import suggest
from auctions.models import Default, FuturesHalt, FuturesSettings, HedgeFill
from auctions.views.finding import find_default
from bonds.rules import futures
from doors.forms import Form
from journal import clock
from margin.models import FuturesPrice
from participants.models import Role
from participants.roles import HOUSE_READERS, SignedIn, only

_RECORDS: dict[str, tuple[type[Form], Callable[..., object]]] = {
    "fill": (forms.FillForm, recording.record_fill),
    "price": (forms.PriceForm, recording.record_price),
    "halt": (forms.HaltForm, recording.record_halt),
}


@require_GET
@only(*HOUSE_READERS)
def show(request: SignedIn, code: str) -> HttpResponse:
    return _page(request, find_default(request, code))


@require_POST
@only(Role.STAFF)
def record(request: SignedIn, code: str, name: str) -> HttpResponse:
    if name not in _RECORDS:
        raise Http404
    default, (shape, service) = find_default(request, code), _RECORDS[name]
    form = shape(request.POST, auto_id=f"{name}_%s")
    if form.is_valid():
        with form.showing_refusals():
            service(by=request.user, default=default, **form.cleaned_data)
            messages.success(request, _("Recorded."))
            return redirect("hedge", code)
    return _page(request, default, **{name: form})


@require_http_methods(["GET", "POST"])
@only(Role.STAFF)
def undo(request: SignedIn, code: str, name: str, number: int) -> HttpResponse:
    default, form = find_default(request, code), forms.ReversalForm(request.POST or None)
    mistake: HedgeFill | FuturesHalt
    if name == "fill":
        mistake = get_object_or_404(HedgeFill, default=default, id=number)
        title = _("Reverse fill %(number)s")
    elif name == "halt":
        mistake = get_object_or_404(FuturesHalt, default=default, id=number)
        title = _("Reverse halt %(number)s")
    else:
        raise Http404
    if form.is_valid():
        with form.showing_refusals():
            recording.reverse(by=request.user, mistake=mistake, **form.cleaned_data)
            return redirect("hedge", code)
    context = {
        "default": default,
        "form": form,
        "title": title % {"number": number},
        "effect": _(
            "This is for a record made by mistake: it stays on show, and counts for nothing."
            " To close a position, record the opposite fill instead."
        ),
        "back": reverse("hedge", args=[code]),
    }
    return render(request, "auctions/step.html", context)


@require_http_methods(["GET", "POST"])
@only(Role.STAFF, Role.AUDITOR, Role.ADMINISTRATOR)
def settings(request: SignedIn) -> HttpResponse:
    form = forms.TermsForm(request.POST or None, initial=asdict(FuturesSettings.current()))
    if form.is_valid():
        with form.showing_refusals():
            change_terms(by=request.user, **form.cleaned_data)
            messages.success(request, _("Saved. Fills already recorded keep their trading days."))
            return redirect("futures-settings")
    status = 400 if form.errors else 200
    return render(request, "auctions/hedges/settings.html", {"form": form}, status=status)


def _page(request: SignedIn, default: Default, **refused: Form) -> HttpResponse:
    now, timetable = clock.now(), variation.current_timetable()
    session, prices = timetable.latest_session(now), variation.standing_prices(default)
    days, suggestion = variation.by_day(default), suggest(default)
    eve, latest = timetable.calendar.before(session.trading_day), min(now, session.closes_at)
    halts = {each.trading_day: each for each in variation.standing_halts(default)}
    unpriced = [each.trading_day for each in days if each.to_date_yen is None]
    due = next(iter(unpriced if eve in prices else [eve]), None)
    initial: dict[str, dict[str, Any]] = {
        # What was really filled, and when, is never chosen for them.
        "fill": {"uuid": uuid4(), "traded_at": latest if default.is_drill else None},
        "price": {"trading_day": due, "price": due and _loaded_price(timetable, due)},
        "halt": {},
    }
    blank = {
        name: shape(initial=initial[name], auto_id=f"{name}_%s")
        for name, (shape, _service) in _RECORDS.items()
    }
    context = {
        "default": default,
        "suggestion": suggestion,
        "session": session,
        "is_open": now <= session.closes_at,
        "eve": eve,
        "base": prices.get(eve),
        "limit": futures.limit_at(latest, timetable.terms, halts.get(session.trading_day)),
        "gain_yen": variation.gain_yen(default),
        "days": days,
        "unpriced": unpriced,
        "prices": sorted(prices.items()),
        "fills": HedgeFill.objects.filter(default=default).select_related(
            "reversal", "recorded_by"
        ),
        "halts": FuturesHalt.objects.filter(default=default).select_related("reversal"),
        "may_record": request.user.role == Role.STAFF and not default.ended_at,
        "forms": blank | refused,
    }
    return render(request, "auctions/hedges/hedge.html", context, status=400 if refused else 200)


def _loaded_price(timetable: futures.Timetable, day: date) -> Decimal | None:
    """Margin is told a day's settlement price on the next morning."""
    morning = FuturesPrice.standing().filter(day=timetable.calendar.after(day)).first()
    return morning.previous_settlement if morning else None
