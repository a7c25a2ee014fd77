"""When a call is due, and what a new shortfall does to the calls already made."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from bonds.rules.calendar import Calendar
from margin.rules.schedule import Slot
from sheets.dates import JST

MARGIN_DUE = {1: time(10), 2: time(14), 3: time(16, 30)}  # the third: Handling Art. 21-2(1)(3)
FUND_DUE = time(16, 30)  # Handling Art. 21-3


def margin_deadline(slot: Slot) -> datetime:
    return datetime.combine(slot.day, MARGIN_DUE[slot.number], JST)


def fund_deadline(slot: Slot) -> datetime:
    return datetime.combine(slot.day, FUND_DUE, JST)


def with_grace(deadline: datetime, now: datetime, grace: timedelta, calendar: Calendar) -> datetime:
    """Our assumption: a late call still leaves the grace, and falls due when money can move."""
    earliest = (now + grace).astimezone(JST)
    if earliest <= deadline:
        return deadline
    earliest += timedelta(
        microseconds=-(earliest.second * 10**6 + earliest.microsecond) % 60_000_000
    )
    day = earliest.date()
    if not calendar.is_open(day) or earliest.time() > max(MARGIN_DUE.values()):
        day = calendar.after(day)
    return max(earliest, datetime.combine(day, min(MARGIN_DUE.values()), JST))


@dataclass(frozen=True)
class Division:
    """A shortfall, divided among deadlines."""

    kept_yen: list[int]  # of each open call, under its own deadline
    new_yen: int


def divide(shortfall_yen: int, overdue_yen: int, open_yen: Sequence[int]) -> Division:
    """Overdue calls stand whole. Open ones, earliest first, keep what is still short."""
    left, kept = max(0, shortfall_yen - overdue_yen), []
    for asked in open_yen:
        kept.append(min(asked, left))
        left -= kept[-1]
    return Division(kept, left)
