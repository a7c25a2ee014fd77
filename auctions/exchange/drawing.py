"""The book at the close, by price: the rows of its table and the bars of its chart."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal

from auctions.exchange.trial import HOUSE, Trial
from bonds.rules.exchange.book import Entry
from bonds.rules.exchange.orders import Side, per_100

MOST_PRICES, MOST_ORDERS = 25, 12
_ROW, _TOP, _LONGEST = 22, 24, 270
_SELLS_END, _BUYS_START = 280, 360


@dataclass(frozen=True)
class Bar:
    x: int
    width: int
    is_taken: bool


@dataclass(frozen=True)
class Cell:
    entries: list[Entry]
    more: int


@dataclass(frozen=True)
class Level:
    price: Decimal
    y: int
    sells: Cell
    buys: Cell
    bars: list[Bar]


@dataclass(frozen=True)
class Drawing:
    levels: list[Level]  # the highest price first
    prices_left_out: int
    longest_face: int

    @property
    def height(self) -> int:
        return _TOP + _ROW * len(self.levels)


def draw(trial: Trial) -> Drawing:
    """The house's own price is always drawn, and then those nearest to the reference price."""
    entries: dict[tuple[int, Side], list[Entry]] = defaultdict(list)
    taken: Counter[tuple[int, Side]] = Counter()
    left: Counter[tuple[int, Side]] = Counter()
    from_house: Counter[str] = Counter()
    for fill in trial.fills:
        from_house[fill.sell if fill.buy == HOUSE else fill.buy] += fill.face
    for entry in trial.outcome.book:
        place = entry.order.price_sen, entry.order.side
        entries[place].append(entry)
        if entry.order.id != HOUSE:
            taken[place] += from_house[entry.order.id]
            left[place] += entry.left_face

    reference, own = trial.valued.valuation.clean_price, trial.order.price_sen
    prices = sorted(
        {sen for sen, _ in entries},
        key=lambda sen: (sen != own, abs(per_100(sen) - reference), sen),
    )
    shown = sorted(prices[:MOST_PRICES], reverse=True)
    longest = max(taken[sen, side] + left[sen, side] for sen in shown for side in Side)
    levels = [
        Level(
            per_100(sen),
            _TOP + _ROW * row,
            _cell(entries[sen, Side.SELL]),
            _cell(entries[sen, Side.BUY]),
            [b for side in Side for b in _bars(side, taken[sen, side], left[sen, side], longest)],
        )
        for row, sen in enumerate(shown)
    ]
    return Drawing(levels, len(prices) - len(shown), longest)


def _cell(entries: list[Entry]) -> Cell:
    shown = [e for n, e in enumerate(entries) if n < MOST_ORDERS or e.order.id == HOUSE]
    return Cell(shown, len(entries) - len(shown))


def _bars(side: Side, taken_face: int, left_face: int, longest_face: int) -> list[Bar]:
    bars, offset = [], 0
    for face, is_taken in ((taken_face, True), (left_face, False)):
        if face:
            width = max(1, face * _LONGEST // longest_face)
            x = _BUYS_START + offset if side is Side.BUY else _SELLS_END - offset - width
            bars.append(Bar(x, width, is_taken))
            offset += width
    return bars
