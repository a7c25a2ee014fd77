"""What the house's order for a line would fetch in a session of the market's orders."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import time
from decimal import Decimal
from functools import cached_property, partial
from hashlib import sha256

from auctions.leftovers import tear_ups
from auctions.models import Default, Line
from auctions.rules import draw, leftovers
from auctions.rules.lots import ValuedLine
from auctions.rules.portfolio import fair_amount_yen
from bonds.order_files import read_orders
from bonds.pricing import business_calendar
from bonds.rules.exchange import yields
from bonds.rules.exchange.orders import OPENS_AT, Fill, Instruction, Order, Side, in_sen
from bonds.rules.exchange.session import Outcome, replay
from bonds.rules.kinds import Kind
from bonds.rules.money import cash_yen, cut
from journal import clock
from participants.models import Person, Role
from participants.roles import require
from sheets.faults import Refused, refuse_any
from sheets.limits import MEGABYTE, Limits

# Small enough for the page to carry the file to the next step, so that nothing need be stored.
ORDERS_FILE = Limits(
    file_bytes=2 * MEGABYTE, unpacked_bytes=16 * MEGABYTE, rows=20_000, cells=400_000
)
HOUSE = "(house)"  # no file can use it, since a code has no brackets


@dataclass(frozen=True)
class Terms:
    """The house's order. By default: all the open face, at any price, after the file's last row."""

    face: int | None = None
    limit_price: Decimal | None = None
    at: time | None = None


@dataclass(frozen=True)
class Slice:
    """What fills at one price. The amount and the cash are what the house pays."""

    price: Decimal
    face: int
    amount_per_100: Decimal

    @property
    def cash_yen(self) -> int:
        return cash_yen(self.face, self.amount_per_100)


@dataclass(frozen=True)
class Trial:
    line: Line
    valued: ValuedLine  # all of its open face
    order: Order
    seed: str  # in hex
    outcome: Outcome
    tear_up: tear_ups.TearUp

    @cached_property
    def fills(self) -> list[Fill]:
        return [fill for fill in self.outcome.fills if HOUSE in (fill.buy, fill.sell)]

    @property
    def slices(self) -> list[Slice]:
        faces: Counter[Decimal] = Counter()
        for fill in self.fills:
            faces[fill.price] += fill.face
        money, sign = self.valued.valuation.money_per_100, self.line.side.sign
        return [Slice(price, face, -sign * money(price)) for price, face in faces.items()]

    @property
    def face(self) -> int:
        return sum(fill.face for fill in self.fills)

    @property
    def face_left(self) -> int:
        return self.valued.gross_face - self.face

    @property
    def cash_yen(self) -> int:
        return sum(each.cash_yen for each in self.slices)

    @property
    def fair_yen(self) -> int:
        return self._fair_yen(self.face)

    @property
    def cost_yen(self) -> int:
        """How much worse than reference value the house does on the face that fills."""
        return self.cash_yen - self.fair_yen

    @property
    def tear_up_fair_yen(self) -> int:
        return self._fair_yen(self.tear_up.face)

    @property
    def tear_up_cost_yen(self) -> int:
        return self.tear_up.cash_yen - self.tear_up_fair_yen

    def _fair_yen(self, face: int) -> int:
        return fair_amount_yen(self.line.side.sign * face, self.valued.valuation)


def line_named(default: Default, code: str) -> Line:
    if line := default.lines.select_related("issue").filter(code=code).first():
        return line
    raise Refused.because("unknown_line", "This default has no such line.", field="line")


def try_line(*, by: Person, default: Default, line: Line, content: bytes, terms: Terms) -> Trial:
    """Nothing is stored. The file seeds the lottery, so the same file gives the same answer."""
    require(by, Role.STAFF)
    today = clock.today()
    tear_up = tear_ups.preview(default, line, today)
    valued = tear_up.valued
    start = yields.counted_from(today, business_calendar())

    def price_at(simple_yield: Decimal) -> Decimal:
        if not Kind(line.issue.kind).follows_curve:
            raise Refused.because("no_yield", "This issue has no fixed coupon. Give a price.")
        return yields.price_at(valued.valuation.bond, start, simple_yield)

    market = read_orders(content, price_at, unit=valued.unit, limits=ORDERS_FILE)
    reference_sen = in_sen(cut(valued.valuation.clean_price, 2))
    order, seed = _house_order(valued, terms, market, reference_sen), sha256(content).digest()
    outcome = replay([*market, order], reference_sen, partial(draw.ticket, seed))
    return Trial(line, valued, order, seed.hex(), outcome, tear_up)


def _house_order(
    valued: ValuedLine, terms: Terms, market: Sequence[Instruction], reference_sen: int
) -> Order:
    side = Side(valued.side.value)
    face = valued.gross_face if terms.face is None else terms.face
    refuse_any(leftovers.check_face(face, valued.gross_face, valued.unit))
    if terms.limit_price is None:
        facing = [o.price_sen for o in market if isinstance(o, Order) and o.side is not side]
        limit_sen = (min if side is Side.SELL else max)(facing, default=reference_sen)
    else:
        try:
            limit_sen = in_sen(terms.limit_price)
        except Refused as refusal:
            raise Refused(refusal.faults[0].at(field="limit_price")) from None
    at = terms.at or max([OPENS_AT, *(each.at for each in market)])
    return Order(HOUSE, HOUSE, side, limit_sen, face, at)
