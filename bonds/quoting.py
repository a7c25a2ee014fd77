"""Bond arithmetic for each row of a file: a yield from a price or the reverse, and accrued."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Protocol

from bonds.rules.arithmetic import Bond, accrued_per_100, clean_price, simple_yield, years_left
from bonds.rules.money import trimmed
from sheets.columns import Day, Per100, Percent, Whole
from sheets.export import to_csv
from sheets.faults import Refused
from sheets.tables import Row, read_table

COLUMNS = (
    Percent("coupon", "表面利率", aliases=("利率", "クーポン")),
    Day("maturity", "償還日", aliases=("maturity_date", "償還期日")),
    Day("settlement", "受渡日", aliases=("settlement_date", "決済日")),
    Per100("price", "単価", aliases=("clean_price", "価格"), required=False),
    Percent("yield", "利回り", aliases=("simple_yield", "利回", "単利"), required=False),
    Whole("coupon_day", "利払日", required=False),
)


@dataclass(frozen=True)
class Quote:
    bond: Bond
    settles_on: date
    clean_price: Decimal
    simple_yield: Decimal


class CurveMarket(Protocol):
    """What a history of curves adds to a quote."""

    def price(self, bond: Bond, settles_on: date) -> Decimal: ...

    def risk_factor(self, bond: Bond, settles_on: date) -> Decimal: ...


def quotes_csv(content: bytes, market: CurveMarket | None = None) -> str:
    table = read_table(content, COLUMNS)
    lines = []
    for row in table.rows:
        with table.checking(row, "yield" if row["price"] is None else "price"):
            lines.append(_line(_quote(row, market), market))
    table.refuse_if_faulty()
    heading = ["coupon", "maturity", "settlement", "price", "yield", "accrued"]
    return to_csv([*heading, "risk_factor"] if market else heading, lines)


def _line(quote: Quote, market: CurveMarket | None) -> list[Decimal | date]:
    bond, settles_on = quote.bond, quote.settles_on
    return [
        trimmed(bond.coupon, 1),
        bond.matures_on,
        settles_on,
        trimmed(quote.clean_price, 3),
        trimmed(quote.simple_yield, 4 if bond.is_bill else 3),
        accrued_per_100(bond, settles_on),
        *([market.risk_factor(bond, settles_on)] if market else []),
    ]


def _quote(row: Row, market: CurveMarket | None) -> Quote:
    bond, settles_on, price, rate = _bond(row), row["settlement"], row["price"], row["yield"]
    if price is None and rate is None:
        if market is None:
            raise Refused.because("missing", "Give a price or a yield.", field="price")
        price = market.price(bond, settles_on)
    if price is None:
        return Quote(bond, settles_on, clean_price(bond, settles_on, rate), rate)
    at_price = simple_yield(bond, settles_on, price)
    if rate is None:
        return Quote(bond, settles_on, price, at_price)
    # Both directions cut, so a true pair may agree in only one of them.
    if rate != at_price and price != clean_price(bond, settles_on, rate):
        raise Refused.because(
            "contradiction",
            "This price yields %(rate)s. Give a price or a yield, not both.",
            field="yield",
            rate=at_price,
        )
    return Quote(bond, settles_on, price, rate)


def _bond(row: Row) -> Bond:
    if row["coupon"] < 0:
        raise Refused.because("bad_coupon", "A coupon cannot be negative.", field="coupon")
    if row["coupon_day"] is not None and not 1 <= row["coupon_day"] <= 31:
        raise Refused.because(
            "bad_day", "Give a day of the month, from 1 to 31.", field="coupon_day"
        )
    bond = Bond(row["coupon"], row["maturity"], row["coupon_day"])
    try:
        years_left(bond, row["settlement"])
    except Refused as matured:
        raise Refused(matured.faults[0].at(field="settlement")) from None
    return bond
