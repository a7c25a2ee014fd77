"""Where a round stands, from its stored times alone."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum


class Phase(StrEnum):
    SCHEDULED = "scheduled"
    OPEN = "open"
    SUSPENDED = "suspended"
    CLOSED = "closed"  # past its close, and still sealed
    HELD = "held"
    TALLIED = "tallied"
    CANCELLED = "cancelled"


@dataclass(frozen=True)
class Times:
    opens_at: datetime
    closes_at: datetime
    suspended_at: datetime | None = None
    held_at: datetime | None = None
    tallied_at: datetime | None = None
    cancelled_at: datetime | None = None


def phase(times: Times, now: datetime) -> Phase:
    if times.cancelled_at:
        return Phase.CANCELLED
    if times.tallied_at:
        return Phase.TALLIED
    if times.held_at:
        return Phase.HELD
    if times.suspended_at:
        return Phase.SUSPENDED
    if now < times.opens_at:
        return Phase.SCHEDULED
    return Phase.OPEN if now < times.closes_at else Phase.CLOSED


def to_the_second(at: datetime) -> datetime:
    """Pages show nothing finer, and the close that people read must be the one that counts."""
    return at.replace(microsecond=0)


def close_on_resuming(closes_at: datetime, now: datetime, grace: timedelta) -> datetime:
    return max(closes_at, now + grace)


def noticed_too_late(closes_at: datetime, now: datetime, allowed: timedelta) -> bool:
    """If the system missed the close, bidders may have been shut out before it."""
    return now - closes_at > allowed
