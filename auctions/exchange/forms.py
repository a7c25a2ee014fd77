from base64 import b64decode, b64encode
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from auctions.exchange.trial import Terms, Trial
from bonds.order_files import parse_time
from doors.forms import Form, NoteField, Parsed, Per100Field, WholeField


class TimeField(Parsed):
    parse = staticmethod(parse_time)


class CarriedFile(forms.CharField):
    """An uploaded file on its way to the next step, since a page cannot refill a file input."""

    widget = forms.HiddenInput

    def clean(self, value: Any) -> bytes:
        try:
            return b64decode(super().clean(value), validate=True)
        except ValueError:
            raise forms.ValidationError(_("Upload the orders again.")) from None


class OrderForm(Form):
    line = forms.ChoiceField(label=_("Line"))
    face = WholeField(label=_("Face"), required=False, help_text=_("Empty for all that is open."))
    limit_price = Per100Field(
        label=_("Limit price"), required=False, help_text=_("Clean. Empty to take any price.")
    )
    at = TimeField(
        label=_("Time of the house's order"),
        required=False,
        help_text=_("Such as 13:00:00. Empty to follow the file's last row."),
    )

    def __init__(self, lines: Sequence[str], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer(lines)

    def offer(self, lines: Sequence[str]) -> None:
        self.fields["line"].choices = [(code, code) for code in lines]  # type: ignore[attr-defined]

    @property
    def terms(self) -> Terms:
        given = self.cleaned_data
        return Terms(given["face"], given["limit_price"], given["at"])


class TrialForm(OrderForm):
    file = forms.FileField(label=_("The market's orders"))
    field_order = ["line", "file"]


class ExecutionForm(OrderForm):
    content = CarriedFile()
    seen_open_face = WholeField()
    seen_cash_yen = WholeField()
    advice = NoteField(label=_("The committee's advice"))
    acknowledged = forms.BooleanField(
        label=_("Accept prices that are far from the reference price"), required=False
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, auto_id="execution_%s", **kwargs)
        for name in (*OrderForm.base_fields, "seen_open_face", "seen_cash_yen"):
            self.fields[name].widget = forms.HiddenInput()


def to_execute(trial: Trial, content: bytes) -> dict[str, object]:
    """The hidden fields that repeat a trial exactly."""
    return {
        "line": trial.line.code,
        "face": str(trial.order.face),
        "limit_price": str(trial.order.price),
        "at": trial.order.at.isoformat(),
        "content": b64encode(content).decode(),
        "seen_open_face": str(trial.valued.gross_face),
        "seen_cash_yen": str(trial.cash_yen),
    }
