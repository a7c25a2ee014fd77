"""The parameters in force, and the forms by which staff give a review its inputs."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from doors.forms import CodeField, DayField, Form, Parsed, Per100Field
from doors.values import parse_percent
from journal import clock
from margin.parameter_overview import ParameterOverview
from margin.rules import timetable
from margin.services.loaded_factors import enter_factor
from margin.services.repo_factors import enter_repo_factor
from margin.services.reviewing import review_now
from margin.services.spreads import enter_spread
from participants.models import FIRM_ROLES, Role
from participants.roles import HOUSE_READERS, SignedIn, only
from sheets.loaded import Loaded


class PercentField(Parsed):
    parse = staticmethod(parse_percent)


class DayForm(Form):
    day = DayField(label=_("In force on"), required=False)


class InputForm(Form):
    title: Any
    enter: Callable[..., Loaded]
    schedule: timetable.Monthly | None = None

    def __init__(self, *args: Any) -> None:
        today = clock.today()
        as_of = self.schedule.latest(today) if self.schedule else today
        super().__init__(*args, initial={"as_of": as_of})


class RepoFactorForm(InputForm):
    title, schedule = _("Enter a repo factor"), timetable.REPO
    enter = staticmethod(enter_repo_factor)

    as_of = DayField(
        label=_("As of"), help_text=_("The first of the month. It applies from the 5th.")
    )
    factor = PercentField(label=_("Repo factor, in percent a year"))


class RiskFactorForm(InputForm):
    title = _("Enter a risk factor")
    enter = staticmethod(enter_factor)

    issue = CodeField(label=_("Issue"), help_text=_("A floater or an inflation-linked bond."))
    as_of = DayField(
        label=_("As of"), help_text=_("It applies from the next business day after this one.")
    )
    factor = PercentField(
        label=_("Risk factor, in percent"), help_text=_("Include any add-on for the index ratio.")
    )


class SpreadForm(InputForm):
    title, schedule = _("Enter a firm's spread"), timetable.SPREADS
    enter = staticmethod(enter_spread)

    as_of = DayField(
        label=_("As of"), help_text=_("The first of March, June, September or December.")
    )
    participant = CodeField(label=_("Firm's code"))
    issue = CodeField(label=_("Issue"))
    spread = Per100Field(
        label=_("Spread"),
        help_text=_("In basis points. For a floater or an inflation-linked bond, in yen per ¥100."),
    )


_FORMS: dict[str, type[InputForm]] = {
    "repo-factor": RepoFactorForm,
    "risk-factor": RiskFactorForm,
    "spread": SpreadForm,
}


@require_GET
@only(*HOUSE_READERS, *FIRM_ROLES)
def show(request: SignedIn) -> HttpResponse:
    form = DayForm({"day": request.GET.get("day") or clock.today()})
    overview = ParameterOverview(
        request.user, form.cleaned_data["day"] if form.is_valid() else None
    )
    return render(
        request,
        "margin/parameters.html",
        {
            "form": form,
            "overview": overview,
            "inputs": {name: each.title for name, each in _FORMS.items()},
        },
        status=400 if form.errors else 200,
    )


@require_POST
def review(request: SignedIn) -> HttpResponse:
    if review_now(by=request.user):
        messages.success(request, _("Reviewed. Runs already made keep their own parameters."))
    else:
        messages.info(request, _("Reviewed. Nothing has changed since the last review."))
    return redirect("margin-parameters")


@require_http_methods(["GET", "POST"])
@only(Role.STAFF)
def enter(request: SignedIn, name: str) -> HttpResponse:
    if name not in _FORMS:
        raise Http404
    form = _FORMS[name](request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            form.enter(by=request.user, **form.cleaned_data)
            messages.success(request, _("Saved. It counts from the next review that it is due in."))
            return redirect("margin-parameters")
    return render(
        request, "margin/parameter_input.html", {"form": form}, status=400 if form.errors else 200
    )
