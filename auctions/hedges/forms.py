from typing import Any

from django import forms
from django.db import models
from django.utils.translation import gettext_lazy as _

from auctions.hedges.services.settings import PUBLISHED
from auctions.models import FuturesSettings, HedgeFill
from doors.forms import DayField, Form, MomentField, NoteField, Per100Field, WholeField


class FillForm(Form):
    uuid = forms.UUIDField(widget=forms.HiddenInput)
    side = forms.ChoiceField(label=_("Side"), choices=HedgeFill.Side, widget=forms.RadioSelect)
    contracts = WholeField(label=_("Contracts"))
    price = Per100Field(label=_("Price of the fill"))
    traded_at = MomentField(
        label=_("Time of the fill"), help_text=_("In Japan Standard Time, as 2026-06-30 15:45.")
    )


class PriceForm(Form):
    trading_day = DayField(label=_("Trading day"))
    price = Per100Field(
        label=_("Settlement price"), help_text=_("A second price for a day corrects the first.")
    )


class HaltForm(Form):
    reached_at = MomentField(
        label=_("When a quote had stood at the limit for 5 minutes"),
        help_text=_("In a session's last 25 minutes, record it only if it stood until the close."),
    )
    resumed_at = MomentField(
        label=_("When trading resumed"),
        required=False,
        help_text=_("Leave this empty if it was 15 minutes later, or if there was no halt."),
    )


class ReversalForm(Form):
    reason = NoteField(label=_("Reason"))


class TermsForm(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for figure in FuturesSettings._meta.fields:
            if not figure.primary_key:
                self.fields[figure.name] = _field(figure)


def _field(figure: models.Field) -> forms.Field:
    label, usual = figure.verbose_name, figure.get_default()
    if isinstance(figure, models.BooleanField):
        hint = _("Our assumption. A half day has only a morning session.")
        return forms.BooleanField(label=label, help_text=hint, required=False)
    if figure.name in PUBLISHED:
        source = _("The Tokyo Stock Exchange published %(usual)s in 2000.")
    else:
        source = _("%(usual)s is our assumption, not a published rule.")
    if isinstance(figure, models.TimeField):
        return forms.TimeField(
            label=label,
            help_text=source % {"usual": f"{usual:%H:%M}"},
            widget=forms.TimeInput(format="%H:%M"),
            input_formats=["%H:%M"],
        )
    kind = Per100Field if isinstance(figure, models.DecimalField) else WholeField
    return kind(label=label, help_text=source % {"usual": f"{usual:,}"})
