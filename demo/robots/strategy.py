"""What a robot bids. It depends only on the robot's seed and on what every bidder is shown."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from auctions.rules.bids import AnyBid, Bid, BidRules, WholeBid
from auctions.rules.lots import ValuedLot
from bonds.rules.money import round_up

# Dealers quote in round steps, wider for longer bonds. That is also what makes them tie.
_STEPS = {"TB": "0.001", "2Y": "0.005", "5Y": "0.01", "20Y": "0.04", "30Y": "0.05", "40Y": "0.05"}
_USUAL_STEP = "0.02"
_CHANGED_SHARE = 10  # a robot thinks again about one lot in so many

Sheet = dict[str, list[AnyBid]]


@dataclass(frozen=True)
class WholeLot:
    code: str
    gross_face: int
    fair_yen: int


@dataclass(frozen=True)
class IssueLot:
    code: str
    face: int
    unit: int
    fair_per_100: Decimal


Offered = WholeLot | IssueLot


def as_offered(lot: ValuedLot, *, is_first_stage: bool) -> Offered:
    """Without its reserve, which no bidder sees."""
    if is_first_stage:
        return WholeLot(lot.code, lot.gross_face, lot.fair_yen)
    return IssueLot(lot.code, lot.gross_face, lot.line.unit, lot.line.fair_per_100)


def sheets(seed: str, lots: Sequence[Offered], rules: BidRules) -> Iterator[Sheet]:
    """A robot's submissions in turn: every lot, then some amended, then sometimes one withdrawn."""
    chance = Random(seed)
    yield {lot.code: bids(lot, rules, chance) for lot in lots}
    amended = chance.sample(lots, max(1, len(lots) // _CHANGED_SHARE))
    yield {lot.code: bids(lot, rules, chance) for lot in amended}
    if len(lots) > 1 and chance.random() < 0.5:
        yield {chance.choice(lots).code: []}


def bids(lot: Offered, rules: BidRules, chance: Random) -> list[AnyBid]:
    """Always a little worse for the house than the fair amount, which therefore beats them all."""
    if isinstance(lot, WholeLot):
        concession_yen = lot.gross_face * chance.randint(80, 450) // 100_000
        return [WholeBid(int(round_up(lot.fair_yen + concession_yen, Decimal(10_000))))]
    step = step_of(lot, rules)
    amount = round_up(lot.fair_per_100, step) + step * chance.randint(1, 5)
    ladder: list[AnyBid] = []
    for face in _faces(lot, rules, chance):
        if amount * lot.fair_per_100 > 0:  # a nearly worthless bond has no room for a long ladder
            ladder.append(Bid(amount, face))
        amount += step * chance.randint(1, 2)
    return ladder


def step_of(lot: IssueLot, rules: BidRules) -> Decimal:
    kind = lot.code.partition("-")[0]
    return round_up(Decimal(_STEPS.get(kind, _USUAL_STEP)), rules.tick)


def _faces(lot: IssueLot, rules: BidRules, chance: Random) -> list[int]:
    if rules.whole_lots:
        return [lot.face]
    rungs = min(chance.randint(4, 6), rules.bids_per_lot)
    rounding = next(
        size for size in (10**7, 10**6, lot.unit) if size * 20 <= lot.face or size == lot.unit
    )
    faces = [lot.face * chance.randint(5, 16) // 100 // rounding * rounding for _ in range(rungs)]
    return [face for face in faces if face] or [lot.face]
