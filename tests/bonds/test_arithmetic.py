from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from bonds.rules.arithmetic import Bond, accrued_per_100, clean_price, simple_yield, years_left
from bonds.rules.curves import YieldCurve, curve_price
from bonds.rules.money import cash_yen, cut, round_up, share
from bonds.rules.valuation import Valuation
from sheets.faults import Refused

TEN_YEAR = Bond(Decimal("2.4"), date(2036, 3, 20))
JUNE_3 = date(2026, 6, 3)


def test_price_gives_the_published_yield_and_accrued():
    assert simple_yield(TEN_YEAR, JUNE_3, Decimal("98.06")) == Decimal("2.649")
    assert accrued_per_100(TEN_YEAR, JUNE_3) == Decimal("0.4931506")


def test_yield_gives_a_price_cut_to_three_decimals():
    assert clean_price(TEN_YEAR, JUNE_3, Decimal("2.649")) == Decimal("98.063")


def test_bill_yield_uses_actual_days_and_four_decimals():
    bill = Bond(Decimal(0), date(2025, 8, 12))
    assert simple_yield(bill, date(2025, 2, 10), Decimal("99.812")) == Decimal("0.3756")


def test_accrued_never_passes_the_half_year_coupon():
    accrued = accrued_per_100(Bond(Decimal("2.9"), date(2030, 11, 20)), date(2019, 11, 19))
    assert str(accrued) == "1.4500000"
    assert cash_yen(1_000_000_000, accrued) == 14_500_000


@pytest.mark.parametrize(
    ("matures", "coupon_day", "settles", "days"),
    [
        ("2036-03-20", None, "2026-03-20", 0),
        ("2036-03-20", None, "2026-09-24", 4),  # the 20th is a Sunday
        ("2036-06-20", None, "2028-03-01", 72),  # with 29 February
        ("2032-11-22", 20, "2026-05-21", 1),
        ("2036-08-31", None, "2026-03-01", 1),
    ],
)
def test_interest_accrues_from_the_unadjusted_coupon_day(matures, coupon_day, settles, days):
    a_sen_a_day = Bond(Decimal("3.65"), date.fromisoformat(matures), coupon_day)
    assert accrued_per_100(a_sen_a_day, date.fromisoformat(settles)) == Decimal(days) / 100


def test_29_february_counts_only_in_the_part_year():
    assert years_left(TEN_YEAR, date(2028, 2, 20)) == 8 + Fraction(29, 365)
    assert years_left(TEN_YEAR, date(2027, 3, 20)) == 9


def test_matured_bond_has_no_yield():
    with pytest.raises(Refused, match="matured"):
        simple_yield(TEN_YEAR, TEN_YEAR.matures_on, Decimal(100))


def test_reference_value_has_accrued_and_the_index_ratio_and_is_cut():
    plain = Valuation(TEN_YEAR, JUNE_3, Decimal("98.06"), JUNE_3)
    linked = Valuation(TEN_YEAR, JUNE_3, Decimal("98.06"), JUNE_3, index_ratio=Decimal("1.1"))
    assert plain.value_yen(10_000_000_000) == 9_855_315_060
    assert plain.value_yen(-50_000) == -49_276
    assert linked.value_yen(100_000) == 108_408


@pytest.mark.parametrize(("years", "rate"), [("0.5", "1"), ("4", "1.5"), ("10", "3"), ("50", "3")])
def test_curve_is_linear_between_tenors_and_flat_beyond(years, rate):
    curve = YieldCurve(JUNE_3, {10: Decimal(3), 2: Decimal(1)})
    assert curve.yield_at(Decimal(years)) == Decimal(rate)


@pytest.mark.parametrize(("rate", "price"), [("2.4", "100"), ("0", "102.4"), ("2", "100.394")])
def test_curve_discounts_coupons_and_principal_half_yearly(rate, price):
    # At 2%: 1.2 / 1.01 + 101.2 / 1.01² = 100.39408
    curve = YieldCurve(JUNE_3, {1: Decimal(rate)})
    assert curve_price(TEN_YEAR, date(2035, 3, 20), curve) == Decimal(price)


def test_cutting_goes_toward_zero_and_rounding_up_does_not():
    assert cut(Decimal("-0.1059"), 3) == Decimal("-0.105")
    assert str(cut(Decimal("-0.0001"), 3)) == "0.000"
    assert round_up(Decimal("0.1051"), Decimal("0.001")) == Decimal("0.106")


@pytest.mark.parametrize(
    ("total", "weights", "parts"),
    [
        (100, [1, 1, 1], [34, 33, 33]),
        (-101, [1, 1, 1], [-34, -34, -33]),
        (10, [1, 2, 0], [3, 7, 0]),
    ],
)
def test_total_is_shared_by_largest_remainder_earlier_rows_first(total, weights, parts):
    assert share(total, weights) == parts
