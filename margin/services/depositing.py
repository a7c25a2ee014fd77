"""Recording deposits and withdrawals, one at a time or from a file.

Movements are stored first and judged afterwards, as a whole, so that a file may swap one asset
for another. A refusal rolls them back.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction

from doors.values import required_text
from journal import clock
from journal import services as journal
from margin import withdrawals
from margin.backings import pledged_by_firm
from margin.collateral import Valuer
from margin.cover import Cover, covers
from margin.models import FundDraw, Movement, Pot
from margin.movements import COLUMNS, EXAMPLE, MovementReader, is_repeat
from margin.services import calling
from participants.models import Person, Role
from participants.roles import require
from sheets.faults import Conflict, Fault, fault, refuse_any
from sheets.loaded import Loaded
from sheets.tables import read_table

__all__ = ["COLUMNS", "EXAMPLE", "load", "record", "reverse"]

Objection = tuple[Movement, Fault]


@transaction.atomic
def record(*, by: Person, **given: Any) -> Movement:
    """`given` is a row of the file. Sending it again returns what was recorded the first time."""
    require(by, Role.STAFF)
    movement = MovementReader().read(given)
    movement.recorded_by = by
    journal.lock(journal.HOUSE)
    if earlier := Movement.objects.filter(reference=movement.reference).first():
        _check_repeats(movement, earlier)
        return earlier
    now = clock.now()
    refuse_any(problem for _movement, problem in _store([movement], now))
    _record(movement, "collateral.deposited" if movement.is_deposit else "collateral.withdrawn", by)
    _meet_calls([movement], now)
    return movement


@transaction.atomic
def load(content: bytes) -> Loaded:
    table, reader = read_table(content, COLUMNS), MovementReader()
    read = []
    for row in table.rows:
        with table.checking(row):
            read.append((row, reader.read(row.values)))
    journal.lock(journal.HOUSE)
    known = Movement.objects.in_bulk(
        [each.reference for _row, each in read], field_name="reference"
    )
    new, rows = [], {}
    for row, movement in read:
        first = known.setdefault(movement.reference, movement)
        if first is movement:
            new.append(movement)
            rows[movement.reference] = row
        elif first.pk is None:
            # Two equal deposits under one reference may be a slip of either kind.
            table.blame(row, _repeated(rows[movement.reference].number))
        else:
            with table.checking(row):
                _check_repeats(movement, first)
    table.refuse_if_faulty()
    now = clock.now()
    for movement, problem in _store(new, now):
        table.blame(rows[movement.reference], problem)
    table.refuse_if_faulty()
    _meet_calls(new, now)
    return Loaded(added=len(new), unchanged=len(read) - len(new))


@transaction.atomic
def reverse(*, movement: Movement, reason: str, by: Person) -> Movement:
    """Undo one that never took place. Any shortfall that this uncovers is called at once."""
    require(by, Role.STAFF)
    reason = required_text(reason, field="reason")
    journal.lock(journal.HOUSE)
    if movement.reverses_id or Movement.objects.filter(reverses=movement).exists():
        raise Conflict.because(
            "already_reversed", "This is a reversal, or has one. Record a new movement instead."
        )
    if FundDraw.objects.filter(movement=movement).exists():
        raise Conflict.because(
            "drawn_by_default", "This is a share of a default's final loss. It cannot be reversed."
        )
    now = clock.now()
    reversal = Movement.objects.create(
        **movement.pot._asdict(),
        reference=f"{movement.reference} reversed",  # no reference that is typed holds a space
        issue=movement.issue,
        amount=-movement.amount,
        moved_at=movement.moved_at,
        recorded_at=now,
        recorded_by=by,
        reverses=movement,
        reason=reason,
    )
    refuse_any(problem.at(field=None) for _each, problem in withdrawals.overdrafts([reversal]))
    _record(movement, "collateral.reversed", by, reason=reason)
    _meet_calls([reversal], now)
    if movement.is_deposit:
        calling.call_shortfalls(cause=f"movement/{reversal.pk}", firm=movement.firm)
    return reversal


def _store(movements: Sequence[Movement], now: datetime) -> list[Objection]:
    for each in movements:
        each.recorded_at, each.moved_at = now, each.moved_at or now
    if objections := [*_unacceptable(movements, now), *withdrawals.of_defaulters(movements)]:
        return objections
    Movement.objects.bulk_create(movements, batch_size=2000)
    return list(withdrawals.overdrafts(movements)) or list(_uncovering(movements, now))


def _unacceptable(movements: Sequence[Movement], now: datetime) -> Iterator[Objection]:
    valuer = Valuer(clock.tokyo_date(now))
    for each in movements:
        if problem := _why_unacceptable(each, valuer):
            yield each, problem


def _why_unacceptable(movement: Movement, valuer: Valuer) -> Fault | None:
    if movement.moved_at > movement.recorded_at:
        return fault(
            "in_the_future",
            "This time is still to come. Record collateral once it has moved.",
            field="moved_at",
        )
    if not (movement.issue and movement.is_deposit):
        return None
    if movement.issue.matures_on <= valuer.day:
        return fault(
            "matured",
            "%(issue)s has matured, so it cannot be deposited.",
            field="issue",
            issue=movement.issue.code,
        )
    problem = valuer.holding(movement.pot, movement.issue, movement.amount).fault
    return problem and problem.at(field="issue")


def _uncovering(movements: Sequence[Movement], now: datetime) -> Iterator[Objection]:
    gains = _gains_yen(movements, now)
    losing = {each.pot: each for each in movements if not each.is_deposit and gains[each.pot] < 0}
    if losing:
        remaining, calls = _covers(list(losing.values()), now), calling.outstanding_by_pot()
        pledged = pledged_by_firm(now)
        for pot, withdrawal in losing.items():
            cover, pledged_yen = remaining[pot], pledged[withdrawal.firm.code]
            if problem := withdrawals.objection(withdrawal, cover, calls[pot], pledged_yen, now):
                yield withdrawal, problem


def _meet_calls(movements: Sequence[Movement], now: datetime) -> None:
    calling.mark_overdue(now)
    calls, gains = calling.outstanding_by_pot(), _gains_yen(movements, now)
    if paying := [each for each in movements if gains[each.pot] > 0 and calls[each.pot]]:
        for pot, cover in _covers(paying, now).items():
            calling.credit(calls[pot], gains[pot], cover, now)


def _gains_yen(movements: Sequence[Movement], now: datetime) -> Counter[Pot]:
    """After haircuts. A matured bond was in no total, so its leaving takes nothing away."""
    valuer = Valuer(clock.tokyo_date(now))
    gains: Counter[Pot] = Counter()
    for each in movements:
        gains[each.pot] += valuer.holding(each.pot, each.issue, each.amount).value_yen or 0
    return gains


def _covers(movements: Sequence[Movement], now: datetime) -> dict[Pot, Cover]:
    found = covers(now, movements[0].firm if len(movements) == 1 else None)
    return {each.pot: found.get(each.pot, Cover(each.pot, None, None, [])) for each in movements}


def _check_repeats(movement: Movement, earlier: Movement) -> None:
    if not is_repeat(movement, earlier):
        raise Conflict.because(
            "reference_used",
            "%(reference)s is recorded already, with other details. Use a new reference, and"
            " reverse the old movement if it was wrong.",
            field="reference",
            reference=movement.reference,
        )


def _repeated(row: int) -> Fault:
    return fault(
        "repeated_reference",
        "Row %(other)s has this reference too. Give each movement its own.",
        field="reference",
        other=row,
    )


def _record(movement: Movement, kind: str, by: Person, **data: object) -> None:
    journal.record(
        journal.HOUSE,
        kind,
        by,
        reference=movement.reference,
        firm=movement.firm.code,
        purpose=movement.purpose,
        account=movement.account.code if movement.account else None,
        issue=movement.issue.code if movement.issue else None,
        amount=abs(movement.amount),
        moved_at=movement.moved_at,
        **data,
    )
