import hashlib
import hmac
from collections import Counter
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from auctions.rules.allocation import allocate
from auctions.rules.bids import Bid, Terms
from auctions.rules.portfolio import Side

UNIT = 50_000


def unit_by_unit(lot, book, seed, uniform):
    """A slow model: each unit of the lot goes to the best unit still on offer."""
    offers = [
        (
            bid.amount_per_100,
            hmac.new(seed, f"{lot.code}|{firm}".encode(), "sha256").hexdigest(),
            firm,
        )
        for firm, bids in book.items()
        for bid in bids
        for _ in range(bid.face // UNIT)
        if lot.reserve is None or bid.amount_per_100 <= lot.reserve
    ]
    taken = []
    while offers and len(taken) * UNIT < lot.face:
        taken.append(min(offers))
        offers.remove(taken[-1])
    awards = []
    for (amount, _, firm), units in Counter(taken).items():
        paid = max(taken)[0] if uniform else amount
        awards.append((firm, paid, units * UNIT, int(paid * units * UNIT / 100)))
    return awards


@st.composite
def auctions(draw):
    side = draw(st.sampled_from(Side))
    # Few amounts, so that ties are common.
    lowest = Decimal("-98.513" if side is Side.SELL else "98.511")
    amounts = st.integers(0, 4).map(lambda ticks: lowest + Decimal(ticks) / 1000)
    faces = st.integers(1, 6).map(lambda units: units * UNIT)
    lot = Terms("10Y-382", side, draw(st.integers(1, 20)) * UNIT, UNIT, draw(st.none() | amounts))
    bids = st.lists(
        st.builds(Bid, amounts, faces), max_size=3, unique_by=lambda b: b.amount_per_100
    )
    return lot, draw(st.dictionaries(st.sampled_from("ABCDE"), bids))


@settings(max_examples=300, deadline=None)
@given(auctions(), st.binary(min_size=32, max_size=32), st.booleans())
def test_allocation_agrees_with_a_unit_by_unit_model(auction, seed, uniform):
    awards = allocate(*auction, seed, uniform=uniform)
    found = [(won.firm, won.amount_per_100, won.face, won.cash_yen) for won in awards]
    assert found == unit_by_unit(*auction, seed, uniform)


LOT = Terms("10Y-382", Side.SELL, 10 * UNIT)
AMOUNT = Decimal("-99.5")
SEEDS = [hashlib.sha256(str(number).encode()).digest() for number in range(3000)]


def face_won(book, seed):
    won = Counter()
    for award in allocate(LOT, book, seed):
        won[award.firm] += award.face
    return won


def test_lowest_amount_wins_though_it_is_the_largest_payment():
    book = {"A": [Bid(Decimal("-99.40"), LOT.face)], "B": [Bid(Decimal("-99.50"), LOT.face)]}
    assert face_won(book, SEEDS[0]) == {"B": LOT.face}


def test_tied_firms_come_first_equally_often_whatever_their_size():
    book = {firm: [Bid(AMOUNT, units * UNIT)] for firm, units in {"A": 10, "B": 5, "C": 1}.items()}
    first = Counter(allocate(LOT, book, seed)[0].firm for seed in SEEDS)
    # The standard deviation is 26.
    assert all(abs(first[firm] - 1000) < 80 for firm in book)


def test_splitting_a_bid_gains_nothing():
    rivals = {"B": [Bid(AMOUNT, 6 * UNIT)], "C": [Bid(AMOUNT, 6 * UNIT)]}
    whole, split = {"A": [Bid(AMOUNT, 6 * UNIT)]}, {"A": [Bid(AMOUNT, UNIT)] * 6}
    for seed in SEEDS[:300]:
        assert face_won(rivals | split, seed) == face_won(whole | rivals, seed)
