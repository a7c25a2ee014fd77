"""Changing a running round. These cannot wait, so one person acts and the advice may follow."""

from datetime import datetime, timedelta

from django.db import transaction

from auctions import notices
from auctions.locks import lock_default, lock_round
from auctions.models import Intervention, Round
from auctions.plans import check_business_day
from auctions.rules.timing import Phase, close_on_resuming
from auctions.services import closing
from doors.values import optional_text, required_text
from journal import services as journal
from participants.models import Person, Role
from participants.roles import require
from sheets.faults import Conflict, Refused, refuse_any

Kind = Intervention.Kind

POSSIBLE_IN = {
    Kind.EXTENDED: {Phase.SCHEDULED, Phase.OPEN, Phase.SUSPENDED},
    Kind.SUSPENDED: {Phase.OPEN},
    Kind.RESUMED: {Phase.SUSPENDED},
    Kind.CLOSED_EARLY: {Phase.OPEN},
    Kind.RELEASED: {Phase.HELD},
    Kind.CANCELLED: set(Phase) - {Phase.TALLIED, Phase.CANCELLED},
}


@transaction.atomic
def extend(
    *, by: Person, round: Round, closes_at: datetime, reason: str, advice: str = ""
) -> Intervention:
    now = _begin(round, Kind.EXTENDED, by)
    if closes_at <= max(round.closes_at, now):
        raise Refused.because(
            "not_later", "A round can only be made to close later.", field="closes_at"
        )
    refuse_any(check_business_day(round.default, closes_at, field="closes_at"))
    round.closes_at = closes_at
    return _finish(round, Kind.EXTENDED, by, now, reason, advice)


@transaction.atomic
def suspend(*, by: Person, round: Round, reason: str, advice: str = "") -> Intervention:
    round.suspended_at = now = _begin(round, Kind.SUSPENDED, by)
    return _finish(round, Kind.SUSPENDED, by, now, reason, advice)


@transaction.atomic
def resume(*, by: Person, round: Round, reason: str, advice: str = "") -> Intervention:
    now = _begin(round, Kind.RESUMED, by)
    grace = timedelta(minutes=round.settings.resume_minutes)
    # Up to a whole second, so that the close that people read is the close that counts.
    next_second = now.replace(microsecond=0) + timedelta(seconds=1)
    round.suspended_at = None
    round.closes_at = close_on_resuming(round.closes_at, next_second, grace)
    refuse_any(check_business_day(round.default, round.closes_at))
    return _finish(round, Kind.RESUMED, by, now, reason, advice)


@transaction.atomic
def close_early(*, by: Person, round: Round, reason: str, advice: str = "") -> Intervention:
    now = _begin(round, Kind.CLOSED_EARLY, by)
    if not round.default.is_drill:
        raise Refused.because("drill_only", "Only a drill can be closed early.")
    round.closes_at = now
    return _finish(round, Kind.CLOSED_EARLY, by, now, reason, advice)


@transaction.atomic
def release(*, by: Person, round: Round, reason: str, advice: str = "") -> Intervention:
    """Award a held round as it stands."""
    now = _begin(round, Kind.RELEASED, by)
    round.held_at = None
    change = _finish(round, Kind.RELEASED, by, now, reason, advice)
    closing.tally(round)
    return change


def cancel(round: Round, *, by: Person, reason: str, advice: str) -> Intervention:
    """The caller holds a second person's approval."""
    round.cancelled_at = now = _begin(round, Kind.CANCELLED, by)
    return _finish(round, Kind.CANCELLED, by, now, reason, advice, heads=closing.heads(round))


@transaction.atomic
def record_advice(*, by: Person, intervention: Intervention, advice: str) -> None:
    require(by, Role.STAFF)
    round = intervention.round
    lock_default(round.default)
    intervention.refresh_from_db(fields=["advice"])
    if intervention.advice:
        raise Conflict.because("already_decided", "Someone has already dealt with this.")
    intervention.advice = required_text(advice, field="advice")
    intervention.save(update_fields=["advice"])
    journal.record(
        round.default.code,
        "advice.recorded",
        by,
        round=round.code,
        about=intervention.kind,
        made_at=intervention.made_at,
        advice=intervention.advice,
    )


def require_possible(round: Round, kind: Kind, now: datetime) -> None:
    if round.phase(now) not in POSSIBLE_IN[kind]:
        raise Conflict.because(
            "wrong_phase", "The round has moved on, and this can no longer be done."
        )


def _begin(round: Round, kind: Kind, by: Person) -> datetime:
    require(by, Role.STAFF)
    now = lock_round(round)
    require_possible(round, kind, now)
    return now


def _finish(
    round: Round, kind: Kind, by: Person, now: datetime, reason: str, advice: str, **more: object
) -> Intervention:
    change = Intervention.objects.create(
        round=round,
        kind=kind,
        reason=required_text(reason, field="reason"),
        advice=optional_text(advice, field="advice"),
        closes_at=round.closes_at,
        made_by=by,
        made_at=now,
    )
    round.save(update_fields=["closes_at", "suspended_at", "held_at", "cancelled_at"])
    facts = {
        "round": round.code,
        "closes_at": round.closes_at,
        "reason": change.reason,
        "advice": change.advice,
    }
    # Dated by the instant that decided it, so that a replay sees the same open and closed spans.
    journal.append(journal.lock(round.default.code), f"round.{kind}", by, at=now, data=facts | more)
    notices.intervention(change)
    return change
