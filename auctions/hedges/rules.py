"""When a default may hedge, and which settlement prices it may hold. The replay shares these."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from bonds.rules import futures
from sheets.dates import JST
from sheets.faults import Refused

# Longer than any closure, so that a drill always has a session to practise in.
LOOK_BACK = timedelta(days=14)
MOST_CONTRACTS = 100_000


@dataclass(frozen=True)
class Span:
    """A default, from its declaration to the instant of a record."""

    declared_at: datetime
    now: datetime
    is_drill: bool

    def check_halt(self, at: datetime) -> None:
        """A halt before the declaration may still set the limit."""
        self._check_recent(at, "reached_at")

    def check_fill(self, at: datetime, contracts: int) -> None:
        if not 1 <= contracts <= MOST_CONTRACTS:
            raise Refused.because(
                "out_of_range",
                "This must be from %(least)s to %(most)s.",
                field="contracts",
                least=1,
                most=MOST_CONTRACTS,
            )
        if at < self.declared_at and not self.is_drill:
            raise Refused.because(
                "before_declaration", "The default had not been declared then.", field="traded_at"
            )
        self._check_recent(at, "traded_at")

    def check_price(
        self, day: date, price: Decimal, timetable: futures.Timetable, prices: futures.Prices
    ) -> None:
        """A drill may make up the price of a trading day that has begun."""
        futures.check_tick(price)
        calendar = timetable.calendar
        first = calendar.before((self.declared_at - LOOK_BACK).astimezone(JST).date())
        begun = timetable.latest_session(self.now).trading_day
        last = begun if self.is_drill else timetable.last_ended(self.now)
        if not (first <= day <= last and calendar.is_open(day)):
            raise Refused.because(
                "not_settled",
                "Give a business day from %(first)s to %(last)s, the latest that has a price.",
                field="trading_day",
                first=first,
                last=last,
            )
        if base := prices.get(calendar.before(day)):
            futures.check_limit(price, base, timetable.terms.widened_limit)

    def _check_recent(self, at: datetime, field: str) -> None:
        if at > self.now:
            raise Refused.because("in_the_future", "That time has not come yet.", field=field)
        if at < self.declared_at - LOOK_BACK:
            raise Refused.because(
                "too_long_ago",
                "That is more than %(days)s days before the declaration.",
                field=field,
                days=LOOK_BACK.days,
            )
