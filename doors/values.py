"""One typed value, read by the same rules as a cell of a file."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from sheets.columns import Per100, Percent, Style
from sheets.faults import Fault, Refused, fault
from sheets.text import parse_name

_PER_100, _PERCENT = Per100("", ""), Percent("", "")
LONGEST_TEXT = 2000


def parse_per_100(text: str) -> Decimal:
    return _PER_100.read(text, Style())


def parse_percent(text: str) -> Decimal:
    return _PERCENT.read(text, Style())


def required_text(text: str, *, field: str, limit: int = LONGEST_TEXT) -> str:
    """A reason, a name or a piece of advice that must be given."""
    if not (given := optional_text(text, field=field, limit=limit)):
        raise Refused.because("missing", "A value is needed here.", field=field)
    return given


def optional_text(text: str, *, field: str, limit: int = LONGEST_TEXT) -> str:
    try:
        return parse_name(text, limit)
    except Refused as refusal:
        raise Refused(*(each.at(field=field) for each in refusal.faults)) from None


def check_ranges(
    figures: object, ranges: Mapping[str, tuple[Decimal | int, Decimal | int]], step: Decimal
) -> Iterator[Fault]:
    """Each named attribute must lie within its range, on a multiple of `step`."""
    for name, (least, most) in ranges.items():
        value = getattr(figures, name)
        if not least <= value <= most:
            yield fault(
                "out_of_range",
                "This must be from %(least)s to %(most)s.",
                field=name,
                least=least,
                most=most,
            )
        elif value % step:
            yield fault(
                "off_tick", "The amount must be a multiple of %(tick)s.", field=name, tick=step
            )
