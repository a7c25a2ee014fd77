"""The house's pages: the runs, what drives the fund, and staff's corrections to either."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_GET, require_http_methods

from bonds.pricing import business_calendar
from doors.forms import DayField, Form, NoteField, WholeField
from journal import clock
from margin import explaining, requirements, visibility
from margin.models import Fund
from margin.rules.hours import RUN_HOURS
from margin.rules.schedule import current_slot
from margin.services import overriding, running
from margin.standing import with_totals
from margin.views.stops import stops
from participants.models import Role
from participants.roles import SignedIn, only

_RUNS_PER_PAGE = 60


class CorrectionForm(Form):
    day = DayField(label=_("Day"))
    number = forms.TypedChoiceField(
        label=_("Run"),
        coerce=int,
        choices=[(number, f"{hour:%H:%M}") for number, hour in RUN_HOURS.items()],
    )
    reason = NoteField(label=_("Reason"), help_text=_("Auditors read this. Firms do not."))


class OverrideForm(Form):
    requirement_yen = WholeField(label=_("Requirement, ¥"), required=False)
    reason = NoteField(label=_("Reason"), help_text=_("The firm is told this."))


@require_GET
def listing(request: SignedIn) -> HttpResponse:
    runs = visibility.runs_for(request.user)
    page = Paginator(runs.values_list("pk", flat=True), _RUNS_PER_PAGE).get_page(
        request.GET.get("page")
    )
    context = {"page": page, "runs": with_totals(runs.filter(pk__in=list(page)))}
    return render(request, "margin/runs.html", context)


@require_GET
def show(request: SignedIn, run_id: int, reproduces: bool = False) -> HttpResponse:
    person = request.user
    run = get_object_or_404(with_totals(visibility.runs_for(person)), pk=run_id)
    margins = list(visibility.margins_for(person).filter(run=run))
    fund = visibility.funds_for(person).filter(run=run).first()
    latest = visibility.runs_for(person).filter(day=run.day, number=run.number).first()
    context = {
        "run": run,
        "correction": latest if latest != run else None,
        "margins": sorted(margins, key=lambda each: (not each.is_stopped, each.account.code)),
        "fund": fund,
        "stops": stops(margins, fund),
        "net_worths": visibility.net_worths_for(person).filter(run=run),
        "differences": running.reproduce(run) if reproduces else None,
    }
    return render(request, "margin/run.html", context)


@require_http_methods(["GET", "POST"])
@only(Role.STAFF)
def correct(request: SignedIn) -> HttpResponse:
    usual = current_slot(clock.now(), business_calendar())._asdict()
    form = CorrectionForm(request.POST or None, initial=usual | request.GET.dict())
    if form.is_valid():
        with form.showing_refusals():
            run = running.run(by=request.user, **form.cleaned_data)
            messages.success(request, gettext("The run is made."))
            return redirect(run)
    return render(request, "margin/correct.html", {"form": form})


@require_GET
def fund(request: SignedIn, run_id: int | None = None) -> HttpResponse:
    funds = visibility.funds_for(request.user)
    shown: Fund | None = funds.first() if run_id is None else get_object_or_404(funds, run=run_id)
    if shown is None:
        return render(request, "margin/fund.html")
    stopped = visibility.margins_for(request.user).filter(run=shown.run, requirement_yen=None)
    in_force = requirements.fund_by_firm() if run_id is None else {}
    drivers = explaining.fund_drivers(shown)
    context = {
        "fund": shown,
        "run": shown.run,
        "drivers": drivers,
        "ranking": [
            (place, driver, share, getattr(in_force.get(share.firm_id), "override", None))
            for place, driver in enumerate(drivers.ranking, start=1)
            for share in driver.shares
        ],
        "stops": stops(stopped, shown),
    }
    return render(request, "margin/fund.html", context)


@require_http_methods(["GET", "POST"])
@only(Role.STAFF)
def override(request: SignedIn, code: str) -> HttpResponse:
    firm = get_object_or_404(visibility.firms_for(request.user), code=code)
    form, lifts = OverrideForm(request.POST or None), "lift" in request.POST
    form.fields["requirement_yen"].required = not lifts
    if form.is_valid():
        with form.showing_refusals():
            if lifts:
                overriding.lift(by=request.user, firm=firm, reason=form.cleaned_data["reason"])
            else:
                overriding.override(by=request.user, firm=firm, **form.cleaned_data)
            messages.success(request, gettext("The fund requirement is changed."))
            return redirect("margin-firm", firm.code)
    context = {"form": form, "firm": firm, "in_force": requirements.fund_by_firm().get(firm.pk)}
    return render(request, "margin/override.html", context)
