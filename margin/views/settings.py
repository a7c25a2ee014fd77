import re
from collections.abc import Callable
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from doors.figures import number
from doors.forms import Form, Parsed, Per100Field, WholeField
from doors.values import parse_percent
from margin.models import MarginSettings
from margin.rules.figures import Figures
from margin.services.settings import change_margin_settings, spelled
from margin.setting_labels import ASSUMED, LABELS, SOURCES
from participants.roles import HOUSE_ROLES, SignedIn, only
from sheets.dates import parse_date

# A comma inside a value is left for its reader to judge: `1,5` is not two haircuts.
_SEPARATORS = re.compile(r"[,;]?\s+|、")


class SeveralField(Parsed):
    def __init__(self, parse_one: Callable[[str], object], **options: Any) -> None:
        super().__init__(**options)
        self.parse_one = parse_one

    def parse(self, text: str) -> tuple[object, ...]:
        return tuple(self.parse_one(each) for each in _SEPARATORS.split(text) if each)

    def to_python(self, value: Any) -> Any:
        return super().to_python(value) or ()

    def prepare_value(self, value: Any) -> Any:
        return spelled(value) if isinstance(value, tuple) else value


class MarginSettingsForm(Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, usual in asdict(Figures()).items():
            self.fields[name] = _field(name, usual)


def _field(name: str, usual: Any) -> forms.Field:
    source = SOURCES.get(name, ASSUMED)
    shown = spelled(usual) if isinstance(usual, tuple) else number(usual)
    words: dict[str, Any] = {"label": LABELS[name], "help_text": source % {"usual": shown}}
    match usual:
        case (date(), *_rest):
            lines = forms.Textarea(attrs={"rows": 3})
            return SeveralField(parse_date, required=False, widget=lines, **words)
        case tuple():
            return SeveralField(parse_percent, **words)
        case Decimal():
            return Per100Field(**words)
    return WholeField(**words)


@require_http_methods(["GET", "POST"])
@only(*HOUSE_ROLES)
def show(request: SignedIn) -> HttpResponse:
    figures = asdict(MarginSettings.current().figures)
    form = MarginSettingsForm(request.POST or None, initial=figures)
    if form.is_valid():
        with form.showing_refusals():
            change_margin_settings(by=request.user, **form.cleaned_data)
            messages.success(request, _("Saved. Runs already made keep their own settings."))
            return redirect("margin-settings")
    return render(
        request, "margin/settings.html", {"form": form}, status=400 if form.errors else 200
    )
