"""Ending a default."""

from collections.abc import Iterator
from datetime import datetime

from auctions.models import Default
from auctions.portfolio import LineState, holdings
from auctions.services.recording import record
from journal import clock
from participants.models import Person
from sheets.faults import Fault, fault, refuse_any


def blockers(default: Default, now: datetime) -> Iterator[Fault]:
    """A drill may be left unfinished. A real default ends only with a matched book."""
    states = [each.state for each in holdings(default, clock.tokyo_date(now))]
    unmatched = sum(state not in (LineState.MATCHED, LineState.CASH_ONLY) for state in states)
    if default.ended_at:
        yield fault("default_ended", "This default has ended.")
    elif LineState.IN_ROUND in states:
        yield fault("round_running", "A round is still running or undecided.")
    elif unmatched and not default.is_drill:
        yield fault("open_face", "Lines with open face: %(count)s.", count=unmatched)


def end(default: Default, *, by: Person, now: datetime) -> None:
    """The caller holds the default's lock and a second person's approval."""
    refuse_any(blockers(default, now))
    default.ended_at = now
    default.save(update_fields=["ended_at"])
    record(default, "default.ended", by, now)
