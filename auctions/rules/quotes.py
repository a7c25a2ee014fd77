"""A second-stage bid as a person gives it: by its amount, its clean price or its yield."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from auctions.rules import conversion
from auctions.rules.bids import TOO_LARGE_PER_100
from auctions.rules.lots import ValuedLine
from auctions.rules.portfolio import Side
from bonds.rules.valuation import Valuation
from sheets.faults import Refused


@dataclass(frozen=True)
class Quote:
    amount_per_100: Decimal | None = None
    clean_price: Decimal | None = None
    simple_yield: Decimal | None = None


def binding_amount(quote: Quote, line: ValuedLine, tick: Decimal) -> Decimal:
    """Exactly one of the three may be given, so that there is no doubt which binds."""
    convert: Callable[[Decimal, Side, Valuation, Decimal], Decimal]
    match quote:
        case Quote(Decimal() as amount, None, None):
            return amount
        case Quote(None, Decimal() as price, None):
            field, convert, given = "clean_price", conversion.amount_at_price, price
        case Quote(None, None, Decimal() as rate):
            field, convert, given = "simple_yield", conversion.amount_at_yield, rate
        case _:
            raise Refused.because(
                "one_of_three",
                "Give one of the amount, the price and the yield.",
                field="amount_per_100",
            )
    try:
        amount = convert(given, line.side, line.valuation, tick)
    except Refused as refusal:
        raise Refused(*(each.at(field=field) for each in refusal.faults)) from None
    if abs(amount) >= TOO_LARGE_PER_100:
        raise Refused.because("out_of_range", "This comes to ¥1,000 or more per ¥100.", field=field)
    return amount


def all_three(amount_per_100: Decimal, line: ValuedLine) -> Quote:
    price = conversion.price_at_amount(amount_per_100, line.side, line.valuation)
    return Quote(amount_per_100, price, conversion.yield_at_price(price, line.valuation))
