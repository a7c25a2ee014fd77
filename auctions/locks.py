"""Every lock, held until its transaction ends.

They are taken in this order and no other: the house's stream, defaults by age, a telephoned bid,
a round, and a firm's stream. A default's lock is the head of its own stream.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from django.db import OperationalError, connection
from psycopg.errors import LockNotAvailable

from auctions.models import Default, Round
from journal import clock
from journal import services as journal
from journal.models import Stream
from participants.models import Firm
from sheets.faults import Conflict

# Well inside the time after which a close is held, so that one stuck round cannot hold another.
LONGEST_WAIT = "15s"

_MOVING = [
    "opens_at",
    "closes_at",
    "suspended_at",
    "closed_at",
    "held_at",
    "tallied_at",
    "cancelled_at",
]


def lock_default(default: Default) -> None:
    with _bounded_wait():
        journal.lock(default.code)
    default.refresh_from_db(fields=["ended_at"])


def lock_round(round: Round) -> datetime:
    """Wait for every bid in flight and keep out the rest. Returns the time once that is so."""
    lock_default(round.default)
    with _bounded_wait():
        _advisory("pg_advisory_xact_lock", round)
    round.refresh_from_db(fields=_MOVING)
    return clock.now()


def lock_for_bid(round: Round, firm: Firm) -> tuple[Stream, datetime]:
    """Firms bid side by side, and colleagues in turn. The clock is read last, after any wait.

    `FOR SHARE` on the round's row would let a rush of bids starve the close. Advisory locks queue.
    """
    with _bounded_wait():
        _advisory("pg_advisory_xact_lock_shared", round)
        head = journal.lock(round.stream_of(firm))
    round.refresh_from_db(fields=_MOVING)
    return head, clock.now()


def _advisory(function: str, round: Round) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [round.id])


@contextmanager
def _bounded_wait() -> Iterator[None]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT set_config('lock_timeout', %s, true)", [LONGEST_WAIT])
    try:
        yield
    except OperationalError as error:
        if not isinstance(error.__cause__, LockNotAvailable):
            raise
        raise Conflict.because(
            "busy", "The system was busy, and nothing was stored. Send this again."
        ) from None
