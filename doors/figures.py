"""How pages write money, prices and times. These filters are built into every template."""

from datetime import date, datetime
from decimal import ROUND_DOWN, Decimal

from django import template
from django.utils.translation import gettext as _

from doors.wording import sentence
from sheets.dates import JST

register = template.Library()
register.filter("sentence", sentence)

_OKU = 10**8
_MINUS = "−"


@register.filter
def number(value: int | Decimal | str | None) -> str:
    """1,234,567 or −1,234,567."""
    if value is None or value == "":
        return ""
    return f"{Decimal(value):,f}".replace("-", _MINUS)


@register.filter
def signed(value: int | Decimal | str | None) -> str:
    return f"+{number(value)}" if value and Decimal(value) > 0 else number(value)


@register.filter
def price(value: Decimal | str | None) -> str:
    """At least three decimals, and never fewer than the value has."""
    if value is None or value == "":
        return ""
    whole, _point, decimals = f"{Decimal(value):f}".partition(".")
    return f"{whole}.{decimals.rstrip('0'):0<3}".replace("-", _MINUS)


@register.filter
def amount(value: Decimal | str | None) -> str:
    """A signed amount per ¥100."""
    return f"+{price(value)}" if value and Decimal(value) > 0 else price(value)


@register.filter
def oku(yen: int) -> str:
    """The size of a sum in 億円, cut to two decimals, as a dealer would say it."""
    return f"{Decimal(abs(yen) * 100 // _OKU).scaleb(-2):,f}億円"


@register.filter
def firm_cash(yen: int) -> str:
    """What the house pays, in words for the firm."""
    if not yen:
        return "¥0"
    words = _("You receive ¥%(yen)s (%(oku)s)") if yen > 0 else _("You pay ¥%(yen)s (%(oku)s)")
    return words % {"yen": f"{abs(yen):,}", "oku": oku(yen)}


@register.filter
def house_cash(yen: int) -> str:
    if not yen:
        return "¥0"
    if yen > 0:
        words = _("The house pays ¥%(yen)s (%(oku)s)")
    else:
        words = _("The house receives ¥%(yen)s (%(oku)s)")
    return words % {"yen": f"{abs(yen):,}", "oku": oku(yen)}


@register.filter
def day(value: date | None) -> str:
    if isinstance(value, datetime):
        value = value.astimezone(JST).date()
    return value.isoformat() if value else ""


@register.filter
def moment(value: datetime | None) -> str:
    """With seconds only where there are some."""
    if not value:
        return ""
    return f"{value.astimezone(JST):%Y-%m-%d %H:%M:%S}".removesuffix(":00") + " JST"


@register.filter
def instant(value: datetime | None) -> str:
    return f"{value.astimezone(JST):%Y-%m-%d %H:%M:%S.%f} JST" if value else ""


@register.filter
def clock(value: datetime | None) -> str:
    return f"{value.astimezone(JST):%H:%M:%S}" if value else ""


@register.filter
def rough(value: Decimal) -> Decimal:
    """Cut to three decimals, for a reference figure beside bids."""
    return value.quantize(Decimal("0.001"), ROUND_DOWN)
