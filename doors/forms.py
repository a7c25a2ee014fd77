"""Forms that read values as files are read, and show a service's refusal beside its field."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from doors.values import parse_per_100
from doors.wording import message, sentence
from sheets.dates import JST, parse_date, parse_moment
from sheets.faults import Forbidden, Refused
from sheets.numbers import parse_whole
from sheets.text import parse_code


class Renderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"


class Form(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""

    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        """Call the service in this block. A refusal becomes the form's errors."""
        try:
            yield
        except Forbidden:
            raise
        except Refused as refusal:
            for fault in refusal.faults:
                if fault.field in self.fields and not (fault.lot or fault.row):
                    self.add_error(fault.field, message(fault))
                else:
                    self.add_error(None, sentence(fault))


class Parsed(forms.Field):
    """A text input, since a browser's number input drops what an IME types."""

    parse: Callable[[str], Any]

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return self.parse(str(value).strip())
        except Refused as refusal:
            raise forms.ValidationError([message(each) for each in refusal.faults]) from None


class CodeField(Parsed):
    parse = staticmethod(parse_code)


class WholeField(Parsed):
    parse = staticmethod(parse_whole)


class Per100Field(Parsed):
    parse = staticmethod(parse_per_100)


class DayField(Parsed):
    parse = staticmethod(parse_date)


class MomentField(Parsed):
    """In Japan Standard Time, wherever the browser is."""

    parse = staticmethod(parse_moment)

    def prepare_value(self, value: Any) -> Any:
        return f"{value.astimezone(JST):%Y-%m-%d %H:%M}" if isinstance(value, datetime) else value


class NoteField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 2})
