"""One session from before the opening to the close: when a call is held, and when it is not."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from operator import attrgetter

from bonds.rules.exchange.book import (
    Cause,
    Entry,
    Ladder,
    call_price_sen,
    is_crossed,
    pressing_side,
)
from bonds.rules.exchange.orders import (
    CLOSES_AT,
    OPENS_AT,
    Cancellation,
    Fill,
    Halt,
    Instruction,
    Order,
    Quote,
    Reduction,
    Resumption,
    Side,
)

# From an order's id and its participant. The lowest goes first.
Ticket = Callable[[str, str], bytes]

QUOTE_STEP_SEN = 30  # the most that the JGB trading rules' Article 3(4) allows


@dataclass(frozen=True)
class Continuity:
    """Our assumptions: the exchange decides both case by case."""

    too_far_sen: int = 30
    quote_moves_after: timedelta = timedelta(minutes=5)


@dataclass(frozen=True)
class Outcome:
    fills: list[Fill]
    quotes: list[Quote]
    book: list[Entry]  # every order, as it arrived. What is left of it lapsed at the close


def replay(
    instructions: Iterable[Instruction],
    reference_sen: int,
    ticket: Ticket,
    continuity: Continuity | None = None,
) -> Outcome:
    """Instructions of the same second keep the order given. None may come after the close."""
    session = _Session(reference_sen, ticket, continuity or Continuity())
    for instruction in sorted(instructions, key=attrgetter("at")):
        session.take(instruction)
    session.close()
    return Outcome(session.fills, session.quotes, list(session.entries.values()))


class _Session:
    def __init__(self, reference_sen: int, ticket: Ticket, continuity: Continuity) -> None:
        self.fills: list[Fill] = []
        self.quotes: list[Quote] = []
        self.entries: dict[str, Entry] = {}
        self._ticket, self._continuity = ticket, continuity
        self._tickets: dict[str, bytes] = {}
        self._buys, self._sells = Ladder(Side.BUY), Ladder(Side.SELL)
        self._last_sen = reference_sen
        self._has_opened = self._is_halted = False
        self._awaits_first_price = True
        self._quote: Quote | None = None
        self._quote_moves_at = time.max

    def take(self, instruction: Instruction) -> None:
        if (at := instruction.at) > CLOSES_AT:
            raise ValueError("An instruction comes after the close")
        self._pass_time(at)
        match instruction:
            case Order():
                self._place(instruction)
            case Reduction():
                self._withdraw(self.entries[instruction.order], instruction.face, Cause.REDUCED, at)
            case Cancellation():
                entry = self.entries[instruction.order]
                self._withdraw(entry, entry.left_face, Cause.CANCELLED, at)
            case Halt():
                self._is_halted = self._awaits_first_price = True
                self._quote = None
            case Resumption():
                self._is_halted = False
                self._draw_lots()
        if self._is_trading(at):
            self._call(at)

    def close(self) -> None:
        self._pass_time(CLOSES_AT)
        if not self._is_halted:
            self._call(CLOSES_AT)

    def _is_trading(self, at: time) -> bool:
        """What arrives in the closing second waits for the closing call."""
        return self._has_opened and not self._is_halted and at < CLOSES_AT

    def _pass_time(self, until: time) -> None:
        if not self._has_opened and until >= OPENS_AT:
            self._has_opened = True
            self._draw_lots()
            if not self._is_halted:
                self._call(OPENS_AT)
        while self._quote and (at := self._quote_moves_at) <= until:
            self._move_quote(self._quote, at)
            if self._is_trading(at):
                self._call(at)

    def _place(self, order: Order) -> None:
        if order.id in self.entries:
            raise ValueError("Two orders have one id")
        entry = self.entries[order.id] = Entry(order, order.face, [])
        self._ladder(order.side).add(entry)
        if self._awaits_first_price or self._quote or not self._is_trading(order.at):
            return
        resting = self._sells if order.side is Side.BUY else self._buys
        while (
            is_crossed(self._buys, self._sells)
            and abs(resting.best_sen - self._last_sen) <= self._continuity.too_far_sen
        ):
            self._fill(resting.best_sen, order.at)

    def _withdraw(self, entry: Entry, face: int, cause: Cause, at: time) -> None:
        """Its sender cannot know what has just filled, so asking for too much is no fault."""
        if face := min(face, entry.left_face):
            self._ladder(entry.order.side).strike(entry, face, cause, at)

    def _call(self, at: time) -> None:
        """Cross the book at one price, or show a quote if that price is out of reach."""
        if not is_crossed(self._buys, self._sells):
            self._quote = None
            return
        low, high = self._reach()
        if side := pressing_side(self._buys, self._sells, low, high):
            if not self._quote or self._quote.side is not side:
                self._show(Quote(side, high if side is Side.BUY else low, at))
            return
        price_sen = call_price_sen(self._buys, self._sells, self._last_sen)
        while is_crossed(self._buys, self._sells):
            self._fill(price_sen, at)
        self._awaits_first_price = False
        self._quote = None

    def _reach(self) -> tuple[int, int]:
        """The prices that may trade now: those near the last, and those that a quote has passed."""
        near = self._continuity.too_far_sen
        quoted = self._quote.price_sen if self._quote else self._last_sen
        return min(self._last_sen - near, quoted), max(self._last_sen + near, quoted)

    def _move_quote(self, quote: Quote, at: time) -> None:
        """A step toward the call's price, and never past it."""
        gap = call_price_sen(self._buys, self._sells, self._last_sen) - quote.price_sen
        step = max(-QUOTE_STEP_SEN, min(gap, QUOTE_STEP_SEN))
        self._show(Quote(quote.side, quote.price_sen + step, at))

    def _show(self, quote: Quote) -> None:
        self._quote = quote
        self.quotes.append(quote)
        shown = datetime.combine(date.min, quote.at)
        self._quote_moves_at = (shown + self._continuity.quote_moves_after).time()

    def _fill(self, price_sen: int, at: time) -> None:
        buy, sell = self._buys.first(), self._sells.first()
        face = min(buy.left_face, sell.left_face)
        self._buys.strike(buy, face, Cause.FILLED, at)
        self._sells.strike(sell, face, Cause.FILLED, at)
        self.fills.append(Fill(buy.order.id, sell.order.id, price_sen, face, at))
        self._last_sen = price_sen

    def _draw_lots(self) -> None:
        self._buys.draw_lots(self._ticket_of)
        self._sells.draw_lots(self._ticket_of)

    def _ticket_of(self, entry: Entry) -> bytes:
        order = entry.order
        if order.id not in self._tickets:
            self._tickets[order.id] = self._ticket(order.id, order.participant)
        return self._tickets[order.id]

    def _ladder(self, side: Side) -> Ladder:
        return self._buys if side is Side.BUY else self._sells
