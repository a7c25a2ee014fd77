"""Closing a round and tallying it. Each step may be run any number of times, from anywhere."""

import logging
from contextlib import suppress
from datetime import datetime, timedelta

from django.db import DatabaseError, transaction
from django.db.models import QuerySet

from auctions import books, notices
from auctions.errors import text_withheld
from auctions.locks import lock_round
from auctions.models import Round, Sweep, Tally
from auctions.offer import lots_of
from auctions.rules import allocation, draw, first_stage, timing
from auctions.rules.timing import Phase
from auctions.rules.trades import second_stage_win
from auctions.services import trading
from auctions.services.recording import record
from journal import clock
from journal import services as journal
from journal.models import Stream

logger = logging.getLogger(__name__)

_SWEEP_IS_DEAD_AFTER = timedelta(seconds=10)


def sweep() -> None:
    """Act on every deadline that has passed, whatever became of earlier attempts."""
    now = clock.now()
    Sweep.objects.update_or_create(id=1, defaults={"swept_at": now})
    due = list(running().filter(closes_at__lte=now, held_at=None))
    # All are closed before any is tallied, so that a long tally cannot make another close late.
    for step in (close, tally):
        for round in due:
            try:
                step(round)
            except Exception:
                logger.exception("Could not %s %s", step.__name__, round.code)
                with suppress(DatabaseError), transaction.atomic():
                    notices.delayed(round)


def sweep_is_alive() -> bool:
    return Sweep.objects.filter(swept_at__gt=clock.now() - _SWEEP_IS_DEAD_AFTER).exists()


def running() -> QuerySet[Round]:
    rounds = Round.objects.filter(suspended_at=None, tallied_at=None, cancelled_at=None)
    return rounds.select_related("default", "settings")


@text_withheld()
@transaction.atomic
def close(round: Round) -> None:
    """Note that the close has passed. This commits alone, so a failed tally is not a late close."""
    now = lock_round(round)
    if round.closed_at or round.phase(now) is not Phase.CLOSED:
        return
    allowed = timedelta(seconds=round.settings.hold_after_seconds)
    round.closed_at = now
    round.held_at = now if timing.noticed_too_late(round.closes_at, now, allowed) else None
    round.save(update_fields=["closed_at", "held_at"])
    record(
        round.default,
        "round.closed",
        journal.SYSTEM,
        now,
        round=round.code,
        closes_at=round.closes_at,
        is_held=bool(round.held_at),
        heads=heads(round),
    )
    if round.held_at:
        notices.held(round)


@text_withheld()
@transaction.atomic
def tally(round: Round) -> None:
    now = lock_round(round)
    if not round.closed_at or round.phase(now) is not Phase.CLOSED:
        return
    digests = sorted(round.submissions.filter(caller="").values_list("digest", flat=True))
    seed = draw.seed(bytes.fromhex(round.secret), map(bytes.fromhex, digests))
    outcome = _rank(round, seed) if round.is_first_stage else _award(round, seed, now)
    Tally.objects.create(
        round=round,
        digests=digests,
        seed=seed.hex(),
        ranking=outcome.get("ranking", {}),
        face_bid=outcome.get("face_bid", {}),
    )
    round.tallied_at = now
    round.save(update_fields=["tallied_at"])
    record(
        round.default,
        "round.tallied",
        journal.SYSTEM,
        now,
        round=round.code,
        secret=round.secret,
        digests=digests,
        seed=seed,
        **outcome,
    )
    notices.tallied(round)


def heads(round: Round) -> dict[str, dict[str, object]]:
    """The end of every firm's chain, after which none can be added to or cut short unnoticed."""
    streams = Stream.objects.filter(name__startswith=f"{round.code}/")
    return {each.name: {"position": each.position, "hash": each.head} for each in streams}


def _rank(round: Round, seed: bytes) -> dict[str, object]:
    amounts = books.first_stage_books(books.counted(round))
    return {
        "ranking": {
            lot: [
                {"firm": firm, "amount_yen": str(amount)}
                for firm, amount in first_stage.rank(lot, amounts.get(lot, {}), seed)
            ]
            for lot in lots_of(round)
        }
    }


def _award(round: Round, seed: bytes, now: datetime) -> dict[str, object]:
    by_lot = books.second_stage_books(books.counted(round))
    wins = [
        second_stage_win(award)
        for code, lot in lots_of(round).items()
        for award in allocation.allocate(
            lot.terms, by_lot.get(code, {}), seed, uniform=round.uniform
        )
    ]
    face_bid = {
        code: str(sum(bid.face for bids in by_lot.get(code, {}).values() for bid in bids))
        for code in lots_of(round)
    }
    return {"face_bid": face_bid, **trading.store(round, wins, now)}
