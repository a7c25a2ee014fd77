"""The waterfall in force, and the default period."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_GET, require_http_methods

from doors.forms import Form, Per100Field, WholeField
from journal import clock
from margin.models import WaterfallVersion
from margin.period_overview import period_overview
from margin.rules.waterfall import Waterfall
from margin.rules.waterfall_checks import PLACED
from margin.services.waterfalls import change_waterfall
from margin.tier_names import TIER_NAMES, WATERFALL_LABELS
from margin.visibility import READERS
from participants.models import Role
from participants.roles import SignedIn, only

_STEPS = range(1, len(PLACED) + 1)


class WaterfallForm(Form):
    first_reserve_yen = WholeField(help_text=_("The house's own money, for a whole period."))
    second_reserve_yen = WholeField()
    special_charge_multiple = Per100Field(
        help_text=_("For a whole period. 0 turns the charge off.")
    )
    period_days = WholeField(help_text=_("Calendar days. A further default restarts the count."))
    has_duty_to_bid = forms.BooleanField(required=False)
    duty_percent = WholeField(help_text=_("Shared among the firms by fund requirement."))
    has_bidding_order = forms.BooleanField(
        required=False,
        help_text=_("First firms that missed their duty, and last those that won their share."),
    )

    def __init__(self, data: Any, waterfall: Waterfall) -> None:
        places = {tier: at for at, step in enumerate(waterfall.steps, 1) for tier in step}
        super().__init__(data, initial={**asdict(waterfall), **places})
        for name, field in self.fields.items():
            field.label = WATERFALL_LABELS[name]
        choices = [(at, _("Step %(number)s") % {"number": at}) for at in _STEPS]
        for tier in PLACED:
            self.fields[tier.value] = forms.TypedChoiceField(
                label=TIER_NAMES[tier], choices=choices, coerce=int
            )
        self.order_fields(PLACED)

    def changes(self) -> dict[str, Any]:
        given = dict(self.cleaned_data)
        places = {tier: given.pop(tier) for tier in PLACED}
        steps = [[tier for tier in PLACED if places[tier] == at] for at in _STEPS]
        return given | {"steps": [step for step in steps if step]}


@require_GET
@only(*READERS)
def show(request: SignedIn) -> HttpResponse:
    waterfall = WaterfallVersion.in_force()
    context = {
        "waterfall": waterfall,
        "steps": [[(tier, TIER_NAMES[tier]) for tier in step] for step in waterfall.steps],
        "period": period_overview(request.user, clock.now()),
    }
    return render(request, "margin/waterfall.html", context)


@require_http_methods(["GET", "POST"])
@only(Role.STAFF)
def edit(request: SignedIn) -> HttpResponse:
    form = WaterfallForm(request.POST or None, WaterfallVersion.in_force())
    if form.is_valid():
        with form.showing_refusals():
            change_waterfall(by=request.user, **form.changes())
            messages.success(request, _("Saved. Defaults already declared keep their waterfall."))
            return redirect("waterfall")
    status = 400 if form.errors else 200
    return render(request, "margin/edit_waterfall.html", {"form": form}, status=status)
