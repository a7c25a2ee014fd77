"""The orders that wait, in order of priority, and the price at which a call would cross them."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import time
from enum import StrEnum

from bonds.rules.exchange.orders import Order, Side


class Cause(StrEnum):
    FILLED = "filled"
    REDUCED = "reduced"
    CANCELLED = "cancelled"


@dataclass(frozen=True, slots=True)
class Strike:
    """A figure struck through, which stays legible (the JGB trading rules' Article 6)."""

    stood_face: int
    face: int  # how much of it went
    cause: Cause
    at: time


@dataclass(slots=True)
class Entry:
    order: Order
    left_face: int
    struck: list[Strike]


class Ladder:
    """One side of the book. Its lists run in step, one item a price, with the best price last."""

    def __init__(self, side: Side) -> None:
        self._sign = 1 if side is Side.BUY else -1
        self._ranks: list[int] = []
        self._faces: list[int] = []
        self._queues: list[deque[Entry]] = []

    def __bool__(self) -> bool:
        return bool(self._ranks)

    @property
    def best_sen(self) -> int:
        return self._sign * self._ranks[-1]

    def first(self) -> Entry:
        # A cancelled order is dropped only when its turn comes, which saves searching for it.
        queue = self._queues[-1]
        while not queue[0].left_face:
            queue.popleft()
        return queue[0]

    def levels(self) -> Iterator[tuple[int, int]]:
        """Each price and its face, best first."""
        for rank, face in zip(reversed(self._ranks), reversed(self._faces), strict=True):
            yield self._sign * rank, face

    def face_better_than(self, price_sen: int) -> int:
        return sum(self._faces[bisect_right(self._ranks, self._sign * price_sen) :])

    def face_at_or_better(self, price_sen: int) -> int:
        return self.face_better_than(price_sen - self._sign)

    def add(self, entry: Entry) -> None:
        rank = self._sign * entry.order.price_sen
        level = bisect_left(self._ranks, rank)
        if level == len(self._ranks) or self._ranks[level] != rank:
            self._ranks.insert(level, rank)
            self._faces.insert(level, 0)
            self._queues.insert(level, deque())
        self._faces[level] += entry.left_face
        self._queues[level].append(entry)

    def strike(self, entry: Entry, face: int, cause: Cause, at: time) -> None:
        entry.struck.append(Strike(entry.left_face, face, cause, at))
        entry.left_face -= face
        level = bisect_left(self._ranks, self._sign * entry.order.price_sen)
        self._faces[level] -= face
        if not self._faces[level]:
            del self._ranks[level], self._faces[level], self._queues[level]

    def draw_lots(self, ticket: Callable[[Entry], bytes]) -> None:
        self._queues = [
            deque(sorted((entry for entry in queue if entry.left_face), key=ticket))
            for queue in self._queues
        ]


def is_crossed(buys: Ladder, sells: Ladder) -> bool:
    return bool(buys and sells) and buys.best_sen >= sells.best_sen


def pressing_side(buys: Ladder, sells: Ladder, low_sen: int, high_sen: int) -> Side | None:
    """The side whose better-priced orders cannot all fill at any price in this range."""
    if buys.face_better_than(high_sen) > sells.face_at_or_better(high_sen):
        return Side.BUY
    if sells.face_better_than(low_sen) > buys.face_at_or_better(low_sen):
        return Side.SELL
    return None


def call_price_sen(buys: Ladder, sells: Ladder, near_sen: int) -> int:
    """The price that fills every better-priced order and one whole side of those at it.

    The book must be crossed. Such prices form one range: no worse for either side than its last
    order to fill, and no better than its first order left over.
    """
    bids, offers = buys.levels(), sells.levels()
    (bid, wanted), (offer, offered) = next(bids), next(offers)
    low, high = offer, bid
    while wanted and offered and bid >= offer:
        low, high, face = offer, bid, min(wanted, offered)
        wanted, offered = wanted - face, offered - face
        if not wanted:
            bid, wanted = next(bids, (bid, 0))
        if not offered:
            offer, offered = next(offers, (offer, 0))
    if wanted:
        low = max(low, bid)
    if offered:
        high = min(high, offer)
    return min(max(near_sen, low), high)
