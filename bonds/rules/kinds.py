"""The kinds of government bond, and the ways to name an issue."""

import re
from enum import StrEnum

from stdnum import isin

from sheets.faults import Refused


class Kind(StrEnum):
    Y2 = "2Y"
    Y5 = "5Y"
    Y10 = "10Y"
    Y20 = "20Y"
    Y30 = "30Y"
    Y40 = "40Y"
    GX5 = "GX5Y"
    GX10 = "GX10Y"
    BILL = "TB"
    FLOATER = "FRN"
    INFLATION_LINKED = "IL"

    @property
    def unit(self) -> int:
        """Face comes in multiples of this."""
        return 100_000 if self is Kind.INFLATION_LINKED else 50_000

    @property
    def follows_curve(self) -> bool:
        return self not in (Kind.FLOATER, Kind.INFLATION_LINKED)


_DEALER_KINDS = {
    "0042": Kind.Y2,
    "0045": Kind.Y5,
    "0067": Kind.Y10,
    "0069": Kind.Y20,
    "0068": Kind.Y30,
    "0054": Kind.Y40,
    "0057": Kind.GX5,
    "0058": Kind.GX10,
    "0074": Kind.BILL,
    "0083": Kind.INFLATION_LINKED,
}
_OWN_CODE = re.compile(rf"({'|'.join(Kind)})-0*([1-9][0-9]{{0,4}})")
# Fewer than nine digits is the same code after a spreadsheet dropped its leading zeros.
_DEALER_CODE = re.compile(r"0{0,4}([1-9][0-9]{0,4})([0-9]{4})")
_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}[0-9]")


def kind_and_number(name: str) -> tuple[Kind, int] | None:
    """Read `10Y-382`, or the dealers' association code `003820067`."""
    if match := _OWN_CODE.fullmatch(name):
        return Kind(match[1]), int(match[2])
    if (match := _DEALER_CODE.fullmatch(name)) and match[2] in _DEALER_KINDS:
        return _DEALER_KINDS[match[2]], int(match[1])
    return None


def own_code(name: str) -> str | None:
    """`10Y-382`, from either of the names that `kind_and_number` reads."""
    known = kind_and_number(name)
    return f"{known[0]}-{known[1]}" if known else None


def looks_like_isin(name: str) -> bool:
    return bool(_ISIN.fullmatch(name))


def check_isin(name: str) -> None:
    if not (looks_like_isin(name) and isin.is_valid(name)):
        raise Refused.because(
            "bad_isin", "%(value)s is not a valid ISIN. Check it for a typing error.", value=name
        )
