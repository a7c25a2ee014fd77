from decimal import Decimal
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from auctions.rules.bids import BidRules, Terms, check_bids, is_far_off
from auctions.rules.portfolio import Side
from demo.robots import strategy

LOTS = [
    strategy.IssueLot(f"40Y-{number}", 5 * 10**9, 50_000, Decimal("-98.5123456"))
    for number in range(1, 31)
]


@given(
    units=st.integers(1, 10**6),
    fair=st.decimals("-150", "150", places=7).filter(bool),
    rules=st.builds(
        BidRules,
        tick=st.sampled_from([Decimal("0.001"), Decimal("0.003"), Decimal("0.25")]),
        bids_per_lot=st.integers(1, 10),
        whole_lots=st.booleans(),
    ),
    seed=st.integers(),
)
def test_a_robots_bids_are_valid_under_any_settings(units, fair, rules, seed):
    lot = strategy.IssueLot("10Y-1", units * 50_000, 50_000, fair)
    terms = Terms(lot.code, Side.SELL if fair < 0 else Side.BUY, lot.face)
    assert list(check_bids(terms, strategy.bids(lot, rules, Random(seed)), rules)) == []


def test_a_robot_stays_inside_the_band_and_loses_to_the_fair_amount():
    for lot in LOTS:
        for bid in strategy.bids(lot, BidRules(), Random(lot.code)):
            assert bid.amount_per_100 > lot.fair_per_100
            assert not is_far_off(bid, lot.fair_per_100, BidRules())


def test_the_seed_fixes_what_a_robot_sends():
    one, same, other = (list(strategy.sheets(seed, LOTS, BidRules())) for seed in "aab")
    assert one == same != other
