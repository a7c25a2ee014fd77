from typing import TYPE_CHECKING

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from auctions.audit.filters import Choices
from doors.forms import Form, MomentField

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class _Chosen(forms.CharField):
    """The filter itself refuses an unknown value, in the same words as for the API."""

    widget = forms.Select


def _moment(label: "StrOrPromise", **attrs: str) -> MomentField:
    example = forms.TextInput(attrs={"placeholder": "2026-06-30 11:30", **attrs})
    return MomentField(label=label, required=False, widget=example)


class FilterForm(Form):
    round = _Chosen(label=_("Round"), required=False)
    firm = _Chosen(label=_("Firm"), required=False)
    person = _Chosen(label=_("Person"), required=False)
    since = _moment(_("From this time, JST"))
    before = _moment(_("Before this time, JST"))

    def __init__(self, query: QueryDict, choices: Choices) -> None:
        super().__init__(query)
        for name, known in choices.items():
            self.fields[name].widget.choices = [("", _("All")), *known.items()]


class TimelineForm(FilterForm):
    kind = _Chosen(label=_("What happened"), required=False)

    field_order = ["kind"]


class HistoryForm(FilterForm):
    lot = _Chosen(label=_("Lot"), required=False)
    state = _Chosen(label=_("State"), required=False)
    at = _moment(_("The book as it stood at, JST"), **{"class": "instant"})

    field_order = ["round", "firm", "lot", "person", "state"]


class ReceiptForm(Form):
    file = forms.FileField(
        label=_("Receipt file"), widget=forms.FileInput(attrs={"accept": ".json"})
    )
