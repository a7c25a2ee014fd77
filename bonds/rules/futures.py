"""The long-term JGB future: its sessions, its price limit, and what a position in it gains.

Contracts are signed: positive where they are bought.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from bonds.rules.calendar import Calendar
from sheets.dates import JST
from sheets.faults import Refused

TICK = Decimal("0.01")
YEN_PER_POINT = 1_000_000  # a contract is ¥100m of face, priced per ¥100
SIGNS = {"buy": 1, "sell": -1}
SHORTEST_HALT = timedelta(minutes=15)
TOO_LATE_TO_HALT = timedelta(minutes=25)

Prices = Mapping[date, Decimal]  # settlement prices, by trading day


@dataclass(frozen=True)
class Terms:
    morning_opens: time
    morning_closes: time
    afternoon_opens: time
    afternoon_closes: time
    evening_opens: time
    evening_closes: time
    has_half_days: bool  # the first and last business days of a year
    limit: Decimal
    widened_limit: Decimal
    contract_bpv_yen: int


@dataclass(frozen=True)
class Session:
    opens_at: datetime
    closes_at: datetime
    trading_day: date


@dataclass(frozen=True)
class Timetable:
    terms: Terms
    calendar: Calendar

    def is_half_day(self, day: date) -> bool:
        is_at_an_end = self.calendar.before(day).year != self.calendar.after(day).year
        return self.terms.has_half_days and is_at_an_end

    def sessions_of(self, trading_day: date) -> list[Session]:
        """It begins on the evening of the business day before. A half day has only a morning."""
        terms, eve = self.terms, self.calendar.before(trading_day)
        hours = [(trading_day, terms.morning_opens, terms.morning_closes)]
        if not self.is_half_day(eve):
            hours.insert(0, (eve, terms.evening_opens, terms.evening_closes))
        if not self.is_half_day(trading_day):
            hours.append((trading_day, terms.afternoon_opens, terms.afternoon_closes))
        return [
            Session(
                datetime.combine(on, opens, JST), datetime.combine(on, closes, JST), trading_day
            )
            for on, opens, closes in hours
        ]

    def ends_at(self, trading_day: date) -> datetime:
        return self.sessions_of(trading_day)[-1].closes_at

    def latest_session(self, at: datetime) -> Session:
        """The one that is open, or else the last that was."""
        day = self.calendar.after(at.astimezone(JST).date())
        while not (begun := [each for each in self.sessions_of(day) if each.opens_at <= at]):
            day = self.calendar.before(day)
        return begun[-1]

    def session_at(self, at: datetime, field: str) -> Session:
        """The closing instant counts, since the closing call trades at it."""
        session = self.latest_session(at)
        if at > session.closes_at:
            raise Refused.because(
                "out_of_hours",
                "No session was open then. The one before ran from %(opens)s to %(closes)s.",
                field=field,
                opens=f"{session.opens_at:%Y-%m-%d %H:%M}",
                closes=f"{session.closes_at:%H:%M}",
            )
        return session

    def last_ended(self, at: datetime) -> date:
        day = self.latest_session(at).trading_day
        return day if self.ends_at(day) <= at else self.calendar.before(day)


@dataclass(frozen=True)
class Halt:
    """Nothing trades between these instants, and then the limit is wide for the rest of the day."""

    trading_day: date
    stops_at: datetime
    widens_at: datetime


def halt(timetable: Timetable, reached_at: datetime, resumed_at: datetime | None) -> Halt:
    """What follows once a quote has stood at the limit for five minutes, at `reached_at`."""
    session = timetable.session_at(reached_at, "reached_at")
    day = session.trading_day
    if session.closes_at - reached_at > TOO_LATE_TO_HALT:
        widens_at = resumed_at or reached_at + SHORTEST_HALT
        if not reached_at + SHORTEST_HALT <= widens_at <= timetable.ends_at(day):
            raise Refused.because(
                "halt_length",
                "A halt lasts at least 15 minutes, and ends within its trading day.",
                field="resumed_at",
            )
        return Halt(day, reached_at, widens_at)
    later = [each for each in timetable.sessions_of(day) if each.opens_at > session.closes_at]
    if not later:
        raise Refused.because(
            "too_late_to_widen",
            "The limit does not widen in the last 25 minutes of a trading day.",
            field="reached_at",
        )
    if resumed_at:
        raise Refused.because(
            "too_late_to_halt",
            "Trading does not halt in the last 25 minutes of a session. Leave this empty.",
            field="resumed_at",
        )
    return Halt(day, session.closes_at, later[0].opens_at)


def limit_at(at: datetime, terms: Terms, days_halt: Halt | None) -> Decimal:
    return terms.widened_limit if days_halt and at >= days_halt.widens_at else terms.limit


def check_tick(price: Decimal) -> None:
    if not 0 < price < 1000 or price % TICK:
        raise Refused.because(
            "off_tick",
            "The price must be a multiple of %(tick)s, above zero and below 1,000.",
            field="price",
            tick=TICK,
        )


def check_limit(price: Decimal, base: Decimal, limit: Decimal) -> None:
    if abs(price - base) > limit:
        raise Refused.because(
            "beyond_limit",
            "The price limit allows %(least)s to %(most)s, around the settlement price before.",
            field="price",
            least=base - limit,
            most=base + limit,
        )


def date_fill(
    at: datetime, price: Decimal, timetable: Timetable, prices: Prices, halts: Collection[Halt]
) -> date:
    """The trading day of a fill, if the exchange could have made it."""
    check_tick(price)
    day = timetable.session_at(at, "traded_at").trading_day
    days_halt = next((each for each in halts if each.trading_day == day), None)
    if days_halt and days_halt.stops_at < at < days_halt.widens_at:
        raise Refused.because("halted", "Trading was halted then.", field="traded_at")
    if (eve := timetable.calendar.before(day)) not in prices:
        raise Refused.because(
            "no_base_price",
            "Record the settlement price of %(day)s first: the price limit is measured from it.",
            field="price",
            day=eve,
        )
    check_limit(price, prices[eve], limit_at(at, timetable.terms, days_halt))
    return day


def contracts_to_flatten(bpv_yen: int, contract_bpv_yen: int) -> int:
    """To the nearest contract, and the fewer at a half. `bpv_yen` is lost when yields rise."""
    whole, rest = divmod(abs(bpv_yen), contract_bpv_yen)
    count = whole + (2 * rest > contract_bpv_yen)
    return -count if bpv_yen > 0 else count


@dataclass(frozen=True)
class Fill:
    trading_day: date
    contracts: int
    price: Decimal


@dataclass(frozen=True)
class Variation:
    """One trading day. A figure that rests on a missing price is None."""

    trading_day: date
    position: int  # at its end
    price: Decimal | None
    gain_yen: int | None
    to_date_yen: int | None
    moves_on: date


def position(fills: Collection[Fill], day: date = date.max) -> int:
    return sum(each.contracts for each in fills if each.trading_day <= day)


def gain_to(day: date, fills: Collection[Fill], prices: Prices) -> int | None:
    """All variation up to a day's end. If that is flat, the day's price cancels out."""
    points = -sum(each.contracts * each.price for each in fills if each.trading_day <= day)
    if held := position(fills, day):
        if day not in prices:
            return None
        points += held * prices[day]
    return int(points * YEN_PER_POINT)


def gain_yen(fills: Collection[Fill], prices: Prices) -> int:
    """Up to the last day for which it is known."""
    days = sorted({*prices, *(each.trading_day for each in fills)}, reverse=True)
    return next((yen for day in days if (yen := gain_to(day, fills, prices)) is not None), 0)


def variations(
    fills: Collection[Fill], prices: Prices, calendar: Calendar, through: date
) -> Iterator[Variation]:
    """Each day with a fill, and each business day up to `through` that inherits a position."""
    traded = {each.trading_day for each in fills}
    day, last = min(traded, default=date.max), max([through, *traded, *prices])
    before: int | None = 0
    while day <= last:
        held = position(fills, day)
        if day in traded or (held and calendar.is_open(day)):
            to_date = gain_to(day, fills, prices)
            gain = None if to_date is None or before is None else to_date - before
            yield Variation(day, held, prices.get(day), gain, to_date, calendar.after(day))
            before = to_date
        day += timedelta(days=1)
