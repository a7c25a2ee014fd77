"""The rules' values in the reader's language. Templates have these as filters."""

from collections.abc import Mapping

from django import template
from django.utils.translation import gettext_lazy as _

from auctions.portfolio import LineState
from auctions.results import Fate
from auctions.rules.portfolio import Side
from auctions.rules.timing import Phase
from bonds.rules.valuation import Valuation

register = template.Library()

_PHASES = {
    Phase.SCHEDULED: _("Not open yet"),
    Phase.OPEN: _("Open for bids"),
    Phase.SUSPENDED: _("Suspended"),
    Phase.CLOSED: _("Closed, still sealed"),
    Phase.HELD: _("Held, still sealed"),
    Phase.TALLIED: _("Tallied"),
    Phase.CANCELLED: _("Cancelled"),
}
_LINE_STATES = {
    LineState.CASH_ONLY: _("Cash only"),
    LineState.MATCHED: _("Matched"),
    LineState.IN_ROUND: _("In a round"),
    LineState.MATURING: _("Matures before it could settle"),
    LineState.FOR_FIRST_STAGE: _("For the first stage"),
    LineState.FOR_SECOND_STAGE: _("For the second stage"),
}
_FATES = {
    Fate.PROVISIONAL: _("Awaiting the house's decision"),
    Fate.PASSED_ON: _("Passed to the second stage"),
    Fate.FILLED: _("Filled"),
    Fate.PART_FILLED: _("Partly filled"),
    Fate.UNFILLED: _("Unfilled"),
}


@register.filter
def phase(value: Phase) -> str:
    return str(_PHASES[value])


@register.filter
def line_state(value: LineState) -> str:
    return str(_LINE_STATES[value])


@register.filter
def fate(value: Fate) -> str:
    return str(_FATES[value])


@register.filter
def house_side(side: Side) -> str:
    return str(_("House sells") if side is Side.SELL else _("House buys"))


@register.filter
def winner_side(side: Side) -> str:
    return str(_("Buys") if side is Side.SELL else _("Sells"))


@register.filter
def your_side(side: Side) -> str:
    return str(_("You buy") if side is Side.SELL else _("You sell"))


@register.filter
def price_source(valuation: Valuation) -> str:
    return str(_("Yield curve") if valuation.from_curve else _("Loaded price"))


@register.filter
def named(code: str, names: Mapping[str, str]) -> str:
    return f"{code} {names[code]}" if code else ""
