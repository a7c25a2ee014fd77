from hypothesis import given
from hypothesis import strategies as st

from auctions.rules.first_stage import meets_reserve, rank, spread

# The worked draw's seed, on which 10Y-382 goes to 0012, then 0056, then 0034.
SEED = bytes.fromhex("8c4616f6b1f0ec727fafb33c3faabee27baa59ca4c4995ed972c96aa1c4b46b9")
YEN = st.integers(-(10**13), 10**13)


def test_lowest_bid_leads_and_a_tie_goes_to_the_draw():
    ranked = rank("10Y-382", {"0012": -9, "0034": -10, "0056": -10}, SEED)
    assert [firm for firm, _ in ranked] == ["0056", "0034", "0012"]


def test_bid_at_the_reserve_meets_it():
    assert [meets_reserve(amount, 0) for amount in (-1, 0, 1)] == [True, True, False]
    assert meets_reserve(1, None)


def test_winning_amount_is_spread_by_the_size_of_each_fair_amount():
    parts = spread(-9_400_000_000, [-9_855_315_060, 2_379_000_000, -1_950_000_000])
    assert parts == [-9_837_031_258, 2_383_413_574, -1_946_382_316]


@given(YEN, st.lists(YEN, min_size=1, max_size=6))
def test_spread_adds_up_exactly(amount, fair_amounts):
    assert sum(spread(amount, fair_amounts)) == amount
