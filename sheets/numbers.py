"""Numbers as people type them: ▲1,000, （98.51）, 1億5,000万, －９８．５１."""

import re
from decimal import Decimal
from typing import Literal

from sheets.faults import Refused
from sheets.text import excerpt, narrow, refuse_if_rounded

# None where a file uses both marks, or gives no sign of which it means.
DecimalMark = Literal[".", ","] | None

LARGEST = 10**18 - 1  # fits PostgreSQL's bigint with room to add
MAGNITUDES = {"兆": 10**12, "億": 10**8, "百万": 10**6, "万": 10**4, "千": 10**3}

_MAX_LENGTH = 40
_MAX_DECIMALS = 9
_PLAIN = re.compile(r"-?[0-9]{1,18}")
_USUAL = re.compile(r"-?([0-9]{1,18}|[1-9][0-9]{0,2}(,[0-9]{3}){1,5})(\.[0-9]{1,9})?")
_TERM = re.compile(r"([0-9.,' ]+)(千万|百万|兆|億|万|千|)")
_TERM_SCALES = {**MAGNITUDES, "千万": 10**7, "": 1}
_DIGITS = {
    ".": re.compile(r"(?P<whole>\d*|[1-9]\d{0,2}([, ']\d{3})+)(\.(?P<part>\d+))?", re.ASCII),
    ",": re.compile(r"(?P<whole>\d*|[1-9]\d{0,2}([. ']\d{3})+)(,(?P<part>\d+))?", re.ASCII),
}
_SIGNED = re.compile(r"(?:¥ ?)?(?P<sign>[-+▲△]?) ?(?:[¥\\] ?)?(?P<body>.*?) ?円?")
# A Japanese IME gives these for the minus, point and comma keys.
_IME = str.maketrans("ー。、’", "-.,'")


def parse_number(text: str, *, mark: DecimalMark = ".", scale: int = 1) -> Decimal:
    """`scale` is the unit named in the column's heading, such as a million for （百万円）."""
    if mark == "." and scale == 1 and _USUAL.fullmatch(text):
        return bounded(Decimal(text.replace(",", "")))
    typed = narrow(text).translate(_IME)
    refuse_if_rounded(typed)
    marks = [mark] if mark else list(_DIGITS)
    readings = {_read(typed, each) for each in marks} - {None}
    if len(readings) > 1:
        raise Refused.because(
            "ambiguous_number",
            "“%(value)s” could have a decimal mark or a thousands separator."
            " Write it without separators.",
            value=excerpt(text),
        )
    value = readings.pop() if readings else None
    if value is None:
        raise Refused.because("not_a_number", "“%(value)s” is not a number.", value=excerpt(text))
    if scale != 1 and any(name in typed for name in [*MAGNITUDES, "円"]):
        raise Refused.because(
            "two_units",
            "“%(value)s” has a unit, and so has its heading. Keep one of them.",
            value=excerpt(text),
        )
    return bounded(value * scale)


def parse_whole(text: str, *, mark: DecimalMark = ".", scale: int = 1) -> int:
    if scale == 1 and _PLAIN.fullmatch(text):
        return int(text)
    return whole(parse_number(text, mark=mark, scale=scale))


def whole(value: Decimal) -> int:
    if value != value.to_integral_value():
        raise Refused.because("not_whole", "%(value)s is not a whole number of yen.", value=value)
    return int(value)


def bounded(value: Decimal) -> Decimal:
    if abs(value) > LARGEST:
        raise Refused.because("too_large", "This number is too large.")
    return value if value else abs(value)


def mark_shown_by(text: str, *, below_1000: bool) -> DecimalMark:
    """The decimal mark that this number must be using, if it gives that away."""
    typed = narrow(text).removesuffix("%").strip()
    with_point, with_comma = _read(typed, "."), _read(typed, ",")
    if with_point == with_comma:
        return None
    if with_point is None or with_comma is None:
        return "," if with_point is None else "."
    if below_1000:
        return "." if abs(with_point) < abs(with_comma) else ","
    return None


def _read(typed: str, mark: str) -> Decimal | None:
    bracketed = typed.startswith("(") and typed.endswith(")")
    signed = _SIGNED.fullmatch(typed[1:-1].strip() if bracketed else typed)
    if len(typed) > _MAX_LENGTH or not signed or (bracketed and signed["sign"]):
        return None
    size = _read_terms(signed["body"], mark)
    if size is None:
        return None
    return -size if bracketed or signed["sign"] not in ("", "+") else size


def _read_terms(body: str, mark: str) -> Decimal | None:
    """Add up falling terms such as 1億 and 5,000万."""
    terms = _TERM.findall(body)
    if not terms or "".join(digits + name for digits, name in terms) != body:
        return None
    total, ceiling = Decimal(0), None
    for digits, name in terms:
        match = _DIGITS[mark].fullmatch(digits.strip())
        if not match or not match[0] or len((match["part"] or "").rstrip("0")) > _MAX_DECIMALS:
            return None
        plain = re.sub(r"\D", "", match["whole"]) or "0"
        term = Decimal(f"{plain}.{match['part']}" if match["part"] else plain) * _TERM_SCALES[name]
        if ceiling is not None and term >= ceiling:
            return None
        total, ceiling = total + term, _TERM_SCALES[name]
    return total
