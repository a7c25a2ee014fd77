"""The API's values. Yen, face and prices travel as strings, so that no reader can lose a digit.

A program's input has one spelling. The many that people type are for pages and files.
"""

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail, ValidationError

from doors.values import LONGEST_TEXT, parse_per_100
from doors.wording import message
from sheets.dates import parse_date, parse_moment
from sheets.faults import Refused
from sheets.numbers import parse_whole
from sheets.text import excerpt, parse_code, parse_name

_WHOLE = re.compile(r"^-?[0-9]+$")
_DECIMAL = re.compile(r"^-?[0-9]+(\.[0-9]+)?$")
_DAY = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,6})?(Z|[-+]\d\d:\d\d)", re.ASCII)
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
_LARGEST_COUNT = 2**31 - 1


def read_string(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        raise Refused.because(
            "not_a_string", "Send this as a string, in quotes: a JSON number can lose digits."
        )
    raise Refused.because("not_a_string", "Send this as a string.")


def read_whole(value: object) -> int:
    if not _WHOLE.fullmatch(text := read_string(value)):
        raise Refused.because(
            "not_whole", "Write a whole number in plain digits, such as “-1000000”."
        )
    if len(text.lstrip("-0")) > 18:
        raise Refused.because("too_large", "This number is too large.")
    return parse_whole(text)


def read_decimal(value: object) -> Decimal:
    """A price, a yield or an amount per ¥100: always below 1,000."""
    if not _DECIMAL.fullmatch(text := read_string(value)):
        raise Refused.because("not_a_number", "Write a number in plain digits, such as “-98.510”.")
    return parse_per_100(text)


def read_code(value: object) -> str:
    return parse_code(read_string(value))


def read_uuid(value: object) -> UUID:
    if not _UUID.fullmatch(text := read_string(value)):
        raise Refused.because("bad_id", "The id must be a random (version 4) UUID.")
    return UUID(text)


def read_day(value: object) -> date:
    if not _DAY.fullmatch(text := read_string(value)):
        raise Refused.because("not_a_date", "Write a date as 2026-06-30.")
    return parse_date(text)


def read_moment(value: object) -> datetime:
    if not _MOMENT.fullmatch(text := read_string(value)):
        raise Refused.because(
            "not_a_time", "Write a time with its zone, as 2026-06-30T11:30:00+09:00."
        )
    return parse_moment(text)


def read_count(value: object) -> int:
    if type(value) is not int:
        raise Refused.because("not_an_integer", "Send this as a JSON integer, such as 3.")
    if not 0 <= value <= _LARGEST_COUNT:
        raise Refused.because(
            "out_of_range",
            "This must be from %(least)s to %(most)s.",
            least=0,
            most=_LARGEST_COUNT,
        )
    return value


def read_flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise Refused.because("not_a_boolean", "Send true or false.")
    return value


class Parsed(serializers.Field):
    """A field read by one of the functions above."""

    parse: Callable[[object], Any]

    def to_internal_value(self, data: object) -> Any:
        try:
            return self.parse(data)
        except Refused as refusal:
            details = [ErrorDetail(message(each), each.code) for each in refusal.faults]
            raise ValidationError(details) from None

    def to_representation(self, value: Any) -> Any:
        return str(value)


@extend_schema_field({"type": "string", "pattern": _WHOLE.pattern, "example": "1000000000"})
class WholeField(Parsed):
    """Yen or face."""

    parse = staticmethod(read_whole)


@extend_schema_field({"type": "string", "pattern": _DECIMAL.pattern, "example": "98.510"})
class DecimalField(Parsed):
    parse = staticmethod(read_decimal)

    def to_representation(self, value: Decimal | str) -> str:
        return f"{Decimal(value):f}"


@extend_schema_field({"type": "string"})
class CodeField(Parsed):
    parse = staticmethod(read_code)


@extend_schema_field({"type": "string", "format": "uuid"})
class UUIDField(Parsed):
    parse = staticmethod(read_uuid)


class DayField(Parsed, serializers.DateField):
    parse = staticmethod(read_day)


class MomentField(Parsed, serializers.DateTimeField):
    parse = staticmethod(read_moment)
    to_representation = serializers.DateTimeField.to_representation


@extend_schema_field({"type": "integer", "minimum": 0})
class CountField(Parsed):
    """A count or a position, which is never money and so is a JSON integer."""

    parse = staticmethod(read_count)

    def to_representation(self, value: int) -> int:
        return int(value)


@extend_schema_field({"type": "boolean"})
class FlagField(Parsed):
    parse = staticmethod(read_flag)

    def to_representation(self, value: object) -> bool:
        return bool(value)


@extend_schema_field({"type": "string"})
class TextField(Parsed):
    """Free text on one line. Where it is required, it may not be blank."""

    def __init__(self, *, limit: int = LONGEST_TEXT, **options: Any) -> None:
        super().__init__(**options)
        self.limit = limit

    def parse(self, value: object) -> str:
        text = parse_name(read_string(value), self.limit)
        if self.required and not text:
            raise Refused.because("missing", "A value is needed here.")
        return text


class Input(serializers.Serializer):
    """A request. An unknown field is refused, since it is most likely a misspelling."""

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, Mapping):
            not_object = ErrorDetail(_("Send this as a JSON object."), "not_an_object")
            raise ValidationError({"non_field_errors": [not_object]})
        if unknown := [name for name in data if name not in self.fields]:
            words = _("There is no such field. The fields here are: %(names)s.")
            detail = ErrorDetail(words % {"names": ", ".join(self.fields) or "-"}, "unknown_field")
            raise ValidationError({excerpt(name): [detail] for name in unknown[:100]})
        return super().to_internal_value(data)


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="Stable. Programs should act on this.")
    message = serializers.CharField(help_text="For people, in the language of `Accept-Language`.")
    field = serializers.CharField(required=False, help_text="Nested fields are joined by dots.")
    lot = serializers.CharField(required=False)
    sheet = serializers.CharField(required=False)
    row = serializers.IntegerField(required=False, help_text="In an uploaded file, from 1.")
    column = serializers.CharField(required=False, help_text="As the file heads it.")


class RefusalSerializer(serializers.Serializer):
    """The body of every answer that is not a success."""

    errors = ErrorSerializer(many=True)  # type: ignore[assignment]
