"""Making, meeting and ending calls.

Calls and movements change only under the house's stream, and read the clock after taking it. So a
deposit, a withdrawal, a run's calls and a deadline always fall in one order.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction

from bonds.pricing import business_calendar
from doors.values import required_text
from journal import clock
from journal import services as journal
from journal.models import Stream
from margin import notices
from margin.cover import Cover, awaited_run, covers
from margin.models import Call, MarginSettings, Pot, Purpose, Run
from margin.rules import deadlines
from margin.rules.schedule import current_slot
from participants.models import Firm, Person, Role
from participants.roles import require
from sheets.faults import Conflict

State = Call.State

_MARKED_PER_SWEEP = 20  # so that a wave of overdue calls cannot hold up an auction's close
_ENTRIES = {
    State.MET: "call.met",
    State.MET_LATE: "call.met_late",
    State.SUPERSEDED: "call.superseded",
    State.RELEASED: "call.released",
}


def call_for(run: Run, now: datetime | None = None) -> list[Call]:
    """Call what is short once `run` is stored, in its transaction. Returns the new calls.

    What is called is the requirement in force, so a correction of an old run disturbs nothing.
    """
    return call_shortfalls(now=now, cause=f"run/{run.pk}")


@transaction.atomic
def call_shortfalls(
    *, cause: str, firm: Firm | None = None, now: datetime | None = None
) -> list[Call]:
    """Bring the calls into line with the requirements. Doing so again changes nothing."""
    journal.lock(journal.HOUSE)
    now, calendar = now or clock.now(), business_calendar()
    if awaited_run(now, calendar):
        return []  # catching up: the last run to be made will call what is short by then
    mark_overdue(now)
    slot = current_slot(now, calendar)
    grace = timedelta(minutes=MarginSettings.current().figures.call_grace_minutes)
    margin_due, fund_due = (
        deadlines.with_grace(deadline, now, grace, calendar)
        for deadline in (deadlines.margin_deadline(slot), deadlines.fund_deadline(slot))
    )
    outstanding = outstanding_by_pot()
    made, unvalued = [], []
    for pot, cover in covers(now, firm).items():
        unvalued += cover.unvalued
        if cover.requirement_yen is not None and not (cover.unvalued and cover.shortfall_yen):
            due_at = margin_due if pot.purpose == Purpose.MARGIN else fund_due
            made += _call(cover, outstanding[pot], due_at, now)
    if unvalued:
        notices.not_valued(unvalued, cause)
    return made


def outstanding_by_pot() -> defaultdict[Pot, list[Call]]:
    found = defaultdict(list)
    for call in Call.objects.outstanding().select_related("firm", "account"):
        found[call.pot].append(call)
    return found


def credit(calls: Sequence[Call], paid_yen: int, cover: Cover, now: datetime) -> None:
    """Set a deposit against a pot's calls, earliest first. Ending the shortfall meets all."""
    for call in calls:
        part = min(paid_yen, call.outstanding_yen)
        paid_yen -= part
        call.paid_yen += part
        if call.outstanding_yen == 0 or not cover.shortfall_yen:
            _close(call, State.MET_LATE if call.overdue_at else State.MET, now)
            notices.met(call)
        elif part:
            call.save(update_fields=["paid_yen"])


@transaction.atomic
def release(*, call: Call, reason: str, by: Person) -> Call:
    """End an overdue call that should not stand. What is still short is called by the next run."""
    require(by, Role.STAFF)
    reason = required_text(reason, field="reason")
    journal.lock(journal.HOUSE)
    now = clock.now()
    mark_overdue(now)
    call = Call.objects.get(pk=call.pk)
    if call.state != State.OVERDUE:
        raise Conflict.because(
            "not_overdue",
            "Only an overdue call can be released. To change an open one, correct its run.",
        )
    call.reason = reason
    _close(call, State.RELEASED, now, by, reason=reason)
    notices.withdrawn(call)
    return call


def sweep(now: datetime | None = None) -> None:
    """It shares a queue with auctions' closes, so it never waits: the next second tries again."""
    if Call.objects.filter(state=State.OPEN, due_at__lte=now or clock.now()).exists():
        with transaction.atomic():
            head = Stream.objects.select_for_update(no_key=True, skip_locked=True)
            if head.filter(name=journal.HOUSE).first():
                mark_overdue(now or clock.now(), _MARKED_PER_SWEEP)


def mark_overdue(now: datetime, most: int | None = None) -> None:
    """For a caller that holds the house's stream."""
    late = Call.objects.outstanding().filter(state=State.OPEN, due_at__lte=now)
    for call in late.select_related("firm", "account")[:most]:
        call.state, call.overdue_at = State.OVERDUE, now
        call.save(update_fields=["state", "overdue_at"])
        _record(call, "call.overdue", outstanding_yen=call.outstanding_yen)
        notices.overdue(call)


def _call(cover: Cover, calls: Sequence[Call], due_at: datetime, now: datetime) -> list[Call]:
    still_open = [call for call in calls if call.state == State.OPEN]
    division = deadlines.divide(
        cover.shortfall_yen,
        sum(call.outstanding_yen for call in calls if call.state == State.OVERDUE),
        [call.outstanding_yen for call in still_open],
    )
    made = []
    for call, kept_yen in zip(still_open, division.kept_yen, strict=True):
        if kept_yen < call.outstanding_yen:
            _close(call, State.SUPERSEDED, now)
            notices.withdrawn(call)
            if kept_yen:
                made.append(_make(cover, kept_yen, call.due_at, now))
    if division.new_yen:
        made.append(_make(cover, division.new_yen, due_at, now))
    return made


def _make(cover: Cover, amount_yen: int, due_at: datetime, now: datetime) -> Call:
    call = Call.objects.create(
        **cover.pot._asdict(),
        run=cover.run,
        requirement_yen=cover.requirement_yen or 0,
        deposited_yen=cover.deposited_yen,
        amount_yen=amount_yen,
        called_at=now,
        due_at=due_at,
    )
    _record(call, "call.made", amount_yen=amount_yen, run=call.run_id)
    notices.called(call)
    return call


def _close(
    call: Call, state: Call.State, now: datetime, by: Person | None = None, **data: object
) -> None:
    call.state, call.closed_at = state, now
    call.save(update_fields=["state", "closed_at", "paid_yen", "reason"])
    _record(call, _ENTRIES[state], by, **data)


def _record(call: Call, kind: str, by: Person | None = None, **data: object) -> None:
    journal.record(
        journal.HOUSE,
        kind,
        by or journal.SYSTEM,
        call=call.pk,
        firm=call.firm.code,
        purpose=call.purpose,
        account=call.account.code if call.account else None,
        due_at=call.due_at,
        **data,
    )
