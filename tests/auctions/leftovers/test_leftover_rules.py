from datetime import date
from decimal import Decimal

import pytest

from auctions.rules.leftovers import redemption_per_100, tear_up
from auctions.rules.portfolio import Side
from bonds.rules.arithmetic import Bond
from bonds.rules.valuation import Valuation

DAY = date(2026, 6, 3)
BILL = Valuation(Bond(Decimal(0), date(2026, 12, 21)), DAY, Decimal("99.333"), DAY)


@pytest.mark.parametrize(
    ("side", "face", "held", "parts"),
    [
        # 7 units by 5:3:2 are 3.5, 2.1 and 1.4. 350,000 at 99.333 is 347,665.5, cut to 347,665,
        # which by 4:2:1 is 198,665.71, 99,332.86 and 49,666.43.
        (
            Side.SELL,
            350_000,
            {"C": 100_000, "A": 250_000, "B": 150_000},
            [("A", 200_000, -198_666), ("B", 100_000, -99_333), ("C", 50_000, -49_666)],
        ),
        (Side.BUY, 50_000, {"B": 50_000, "A": 50_000}, [("A", 50_000, 49_666), ("B", 0, 0)]),
        (Side.BUY, 500_000, {"A": 149_999, "B": 49_999}, [("A", 100_000, 99_333)]),
        (Side.SELL, 50_000, {}, []),
    ],
    ids=["pro rata", "a tie", "never more than is held", "no other side"],
)
def test_tear_up_shares_whole_units_and_then_their_value(side, face, held, parts):
    found = tear_up(side, face, 50_000, held, BILL)

    assert [(part.firm, part.face, part.cash_yen) for part in found] == parts


@pytest.mark.parametrize(
    ("side", "coupon", "ratio", "amount"),
    [
        (Side.SELL, "0", "1", "-100"),
        (Side.BUY, "1.5", "1", "100.75"),
        (Side.SELL, "0.1", "1.1", "-110.055"),
        (Side.SELL, "0.1", "0.9", "-100.045"),
    ],
)
def test_redemption_is_principal_and_the_last_coupon(side, coupon, ratio, amount):
    assert redemption_per_100(side, Decimal(coupon), Decimal(ratio)) == Decimal(amount)
