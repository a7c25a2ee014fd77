from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from auctions.rules import conversion
from auctions.rules.bids import (
    Bid,
    BidRules,
    Terms,
    WholeBid,
    check_bids,
    is_far_off,
    is_whole_far_off,
)
from auctions.rules.portfolio import Side
from bonds.rules.arithmetic import Bond
from bonds.rules.valuation import Valuation

RULES = BidRules()
JUNE_3 = date(2026, 6, 3)
VALUATION = Valuation(Bond(Decimal("2.4"), date(2036, 3, 20)), JUNE_3, Decimal("98.06"), JUNE_3)


def faults(*bids, side=Side.SELL, rules=RULES):
    lot = Terms("10Y-382", side, 1_000_000)
    found = check_bids(lot, [Bid(Decimal(amount), face) for amount, face in bids], rules)
    return [(index, fault.code) for index, fault in found]


def test_ten_bids_may_add_up_to_the_whole_lot():
    assert faults(*[(-90 - step, 100_000) for step in range(10)]) == []


def test_eleventh_bid_is_refused():
    assert faults(*[(-90 - step, 50_000) for step in range(11)]) == [(10, "too_many_bids")]


@pytest.mark.parametrize(
    ("side", "amount"), [(Side.SELL, 98), (Side.BUY, -98), (Side.SELL, 0), (Side.BUY, 0)]
)
def test_wrong_sign_is_refused(side, amount):
    assert faults((amount, 50_000), side=side) == [(0, "wrong_sign")]


@pytest.mark.parametrize("face", [0, -50_000, 75_000])
def test_face_must_be_whole_units(face):
    assert faults((-98, face)) == [(0, "off_unit")]


def test_whole_lots_option_refuses_a_part():
    rules = BidRules(whole_lots=True)
    assert faults((-98, 1_000_000), rules=rules) == []
    assert faults((-98, 950_000), rules=rules) == [(0, "whole_lots_only")]


def test_odd_price_is_far_off_but_not_refused():
    assert faults((-50, 50_000)) == []
    assert is_far_off(Bid(Decimal("-95.999"), 50_000), Decimal(-98), RULES)
    assert not is_far_off(Bid(Decimal(-96), 50_000), Decimal(-98), RULES)


def test_whole_bid_is_far_off_by_the_lots_gross_face():
    assert is_whole_far_off(WholeBid(20_001), 0, 1_000_000, RULES)
    assert not is_whole_far_off(WholeBid(-20_000), 0, 1_000_000, RULES)


@pytest.mark.parametrize(
    ("side", "at_price", "at_yield"),
    [(Side.SELL, "-98.553", "-98.556"), (Side.BUY, "98.554", "98.557")],
)
def test_price_or_yield_converts_to_the_signed_amount_rounded_up(side, at_price, at_yield):
    # 98.06 and 98.063, each with 0.4931506 accrued.
    terms = side, VALUATION, RULES.tick
    assert conversion.amount_at_price(Decimal("98.06"), *terms) == Decimal(at_price)
    assert conversion.amount_at_yield(Decimal("2.649"), *terms) == Decimal(at_yield)
    assert conversion.yield_at_price(
        conversion.price_at_amount(Decimal(at_price), side, VALUATION), VALUATION
    ) == Decimal("2.649")


@given(st.decimals(1, 200, places=3), st.sampled_from(Side))
def test_typed_price_comes_back_as_typed(price, side):
    amount = conversion.amount_at_price(price, side, VALUATION, RULES.tick)
    assert conversion.price_at_amount(amount, side, VALUATION) == price
