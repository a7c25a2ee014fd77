"""The small forms of the staff's pages."""

from django import forms
from django.utils.translation import gettext_lazy as _

from doors.forms import Form, MomentField, NoteField
from participants.models import Firm

ADVICE = _("The committee's advice")
JST_HINT = _("Japan Standard Time, as 2026-06-30 11:30.")


class DeclarationForm(Form):
    firm = forms.ModelChoiceField(Firm.objects.all(), to_field_name="code", label=_("Firm"))
    is_drill = forms.TypedChoiceField(
        label=_("Is this real?"),
        choices=[
            ("drill", _("A drill: it changes no real position, and can run at any hour")),
            ("real", _("A real default: it cannot be undone")),
        ],
        coerce=lambda choice: choice == "drill",
        widget=forms.RadioSelect,
    )
    reason = NoteField(label=_("Reason"))


class AdviceForm(Form):
    advice = NoteField(label=ADVICE, help_text=_("What the default management committee advised."))


class ReasonForm(Form):
    reason = NoteField(label=_("Reason"), help_text=_("Every invited firm is sent this."))
    advice = NoteField(
        label=ADVICE, required=False, help_text=_("If there is no time, record it afterwards.")
    )


class ExtensionForm(ReasonForm):
    closes_at = MomentField(label=_("New close"), help_text=JST_HINT)
    field_order = ["closes_at"]


class CancellationForm(AdviceForm):
    reason = NoteField(label=_("Reason"), help_text=_("Every invited firm is sent this."))
    field_order = ["reason"]


class RemarkForm(Form):
    remark = NoteField(label=_("Remark (optional)"), required=False)


class AnnouncementForm(AdviceForm):
    opens_at = MomentField(
        label=_("Opens"), help_text=_("If this has passed, the round opens when it is approved.")
    )
    closes_at = MomentField(label=_("Closes"), help_text=JST_HINT)
    accepts_stale_prices = forms.BooleanField(
        label=_("Go ahead even if reference prices are stale"), required=False
    )
    field_order = ["opens_at", "closes_at", "uniform", "whole_lots", "accepts_stale_prices"]


class SecondStageForm(AnnouncementForm):
    uniform = forms.BooleanField(
        label=_("Uniform pricing: every winner gets the last accepted amount"), required=False
    )
    whole_lots = forms.BooleanField(
        label=_("Whole lots only: no bids for part of a lot"), required=False
    )
