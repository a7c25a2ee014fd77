from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from auctions.rules.maturities import band_of
from auctions.rules.portfolio import Position, Side, fair_amount_yen, net
from auctions.rules.settlement import Instruction, instructions
from bonds.rules.arithmetic import Bond
from bonds.rules.valuation import Valuation

TODAY, NEXT_DAY, LATER = date(2026, 6, 2), date(2026, 6, 3), date(2027, 1, 15)


def test_all_due_by_the_next_business_day_is_one_line_and_later_dates_are_their_own():
    legs = [
        Position("10Y-382", TODAY, 300, -290),
        Position("10Y-382", LATER, -50, 49),
        Position("10Y-382", NEXT_DAY, -100, 98),
    ]
    assert net(legs, NEXT_DAY) == {
        "10Y-382": Position("10Y-382", NEXT_DAY, 200, -192),
        "10Y-382@2027-01-15": Position("10Y-382", LATER, -50, 49),
    }


def test_line_that_nets_to_nothing_goes_but_one_with_cash_stays():
    legs = [
        Position(issue, TODAY, face, cash)
        for issue, face, cash in [("A", 1, -5), ("A", -1, 5), ("B", 1, -5), ("B", -1, 6)]
    ]
    assert net(legs, NEXT_DAY) == {"B": Position("B", NEXT_DAY, 0, 1)}


@pytest.mark.parametrize(
    ("face", "side", "fair"),
    [(10**10, Side.SELL, -9_855_315_060), (-(10**10), Side.BUY, 9_855_315_060)],
)
def test_house_sells_what_the_defaulter_was_to_receive(face, side, fair):
    bond = Bond(Decimal("2.4"), date(2036, 3, 20))
    assert Side.of(face) is side
    assert fair_amount_yen(face, Valuation(bond, NEXT_DAY, Decimal("98.06"), TODAY)) == fair


def test_trade_settles_in_instructions_of_five_billion_full_ones_first():
    assert instructions(12_000_000_000, -11_820_000_001) == [
        Instruction(5_000_000_000, -4_925_000_001),
        Instruction(5_000_000_000, -4_925_000_000),
        Instruction(2_000_000_000, -1_970_000_000),
    ]
    assert instructions(5_000_000_000, 7) == [Instruction(5_000_000_000, 7)]


@pytest.mark.parametrize(("years", "band"), [("2", "0-2Y"), ("2.01", "2-4Y"), ("31", "OVER-30Y")])
def test_band_takes_in_its_upper_end(years, band):
    assert band_of(Fraction(years)) == band
