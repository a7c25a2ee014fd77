"""One bid said three ways: the signed amount that binds, a clean price, or a simple yield."""

from decimal import Decimal
from fractions import Fraction

from auctions.rules.portfolio import Side
from bonds.rules.arithmetic import clean_price, simple_yield
from bonds.rules.money import cut, round_up
from bonds.rules.valuation import Valuation
from sheets.faults import Refused


def amount_at_price(price: Decimal, side: Side, valuation: Valuation, tick: Decimal) -> Decimal:
    """Rounded up, so that a bidder never pays more or receives less than it meant to."""
    if price <= 0:
        raise Refused.because("bad_price", "A price must be above zero.")
    return round_up(-side.sign * valuation.money_per_100(price), tick)


def amount_at_yield(rate: Decimal, side: Side, valuation: Valuation, tick: Decimal) -> Decimal:
    price = clean_price(valuation.bond, valuation.settles_on, rate)
    return amount_at_price(price, side, valuation, tick)


def price_at_amount(amount_per_100: Decimal, side: Side, valuation: Valuation) -> Decimal:
    """Rounded against `amount_at_price`, so that a typed price comes back as typed."""
    money, ratio = abs(amount_per_100), valuation.index_ratio
    price = (
        money - valuation.accrued
        if ratio == 1
        else Fraction(money) / Fraction(ratio) - Fraction(valuation.accrued)
    )
    return round_up(price, Decimal("0.001")) if side is Side.SELL else cut(price, 3)


def yield_at_price(price: Decimal, valuation: Valuation) -> Decimal | None:
    return simple_yield(valuation.bond, valuation.settles_on, price) if price > 0 else None
