from datetime import date, timedelta

import pytest
from django.conf import settings
from django.db import transaction

from bonds.models import Closure, Curve
from bonds.rules.calendar import Calendar
from journal import services as journal
from margin.models import Call, ParameterSet, RepoFactor, Run, Snapshot
from margin.rules.schedule import Slot, slots_since
from margin.services import calling, running
from margin.services.scheduling import run_due
from participants.models import Notice
from tests.margin.calls.till import DAY
from tests.margin.runs.house import at
from tests.threads import Gate, wait_until

THURSDAY, FRIDAY, MONDAY = date(2025, 6, 5), date(2025, 6, 6), date(2025, 6, 9)


@pytest.fixture
def begun(till):
    Snapshot.objects.create(as_of=DAY, loaded_at=till.now)
    RepoFactor.objects.create(as_of=date(2025, 5, 1), value=1)


def made(now):
    return [(run.day, run.number) for run in run_due(now)]


def test_house_that_has_not_begun_sees_no_run_and_no_notice(till):
    Snapshot.objects.create(as_of=DAY, loaded_at=till.now)
    till.deposit(100)
    assert made(at(DAY, 12)) == []
    assert not Notice.objects.exists()
    assert not ParameterSet.objects.exists()


def test_each_run_starts_at_its_hour_once_after_the_review_that_it_needs(begun):
    assert made(at(DAY, 7)) == [(DAY, 1)]
    review = ParameterSet.objects.get(kind="risk")
    assert review.as_of == date(2025, 6, 3)
    assert review.pk in map(int, Run.objects.get().inputs.stored["parameter_sets"])
    assert made(at(DAY, 10, 59)) == []
    assert made(at(DAY, 11)) == [(DAY, 2)]
    assert made(at(DAY, 14)) == [(DAY, 3)]
    assert made(at(THURSDAY, 6, 59)) == []


def test_day_is_reviewed_once_its_curve_is_in(begun):
    run_due(at(DAY, 7))
    Curve.objects.create(day=DAY, yields={"10": "1.5"})
    run_due(at(DAY, 8))
    assert ParameterSet.objects.filter(kind="risk", as_of=DAY).count() == 1


def test_outage_is_caught_up_in_order_over_business_days_only(till):
    till.run(1, 0)
    Closure.objects.create(day=THURSDAY, reason="A typhoon.")
    till.set_clock(8, day=MONDAY)
    assert made(till.now) == [
        *((DAY, number) for number in (2, 3)),
        *((FRIDAY, number) for number in (1, 2, 3)),
        (MONDAY, 1),
    ]


def test_catching_up_reaches_back_ten_business_days():
    slots = slots_since(date(2024, 1, 4), at(date(2025, 5, 13), 7), Calendar())
    # Golden Week closed 29 April and 5 and 6 May.
    assert (slots[0], len(slots)) == (Slot(date(2025, 4, 24), 1), 31)


def test_staff_hear_of_runs_that_fail_or_are_too_old_and_later_runs_go_on(till, cast, monkeypatch):
    till.run(1, 0, day=date(2025, 1, 6))
    till.set_clock(11)
    real = running.run

    def run(day, number):
        if number == 1:
            raise ZeroDivisionError
        return real(day=day, number=number)

    monkeypatch.setattr("margin.rules.schedule.CATCH_UP_DAYS", 0)
    monkeypatch.setattr(running, "run", run)
    assert made(till.now) == [(DAY, 2)]
    assert made(till.now) == []
    subjects = [each.subject for each in cast.staff.notices.all()]
    assert subjects.count("The margin run of 2025-06-04 07:00 JST failed") == 1
    assert subjects.count("Some margin runs were not caught up") == 1
    monkeypatch.setattr(running, "run", real)
    assert made(till.now) == [(DAY, 1)]


def test_run_under_way_is_not_started_again_and_holds_up_no_deadline(
    transactional_db, till, monkeypatch
):
    till.run(1, 100)
    till.set_clock(11)
    with Gate(monkeypatch, calling, "call_for") as gate:
        first = gate.stop(made, till.now)
        assert made(till.now) == []
        calling.sweep()
        assert till.calls() == [("overdue", 100, "10:00")]
    assert first.result(30) == [(DAY, 2)]


def test_sweep_does_not_wait_for_whoever_holds_the_house(transactional_db, till, monkeypatch):
    till.run(1, 100)
    with Gate(monkeypatch, journal, "append") as gate:
        deposit = gate.stop(till.deposit, 1)
        calling.sweep(at(DAY, 10))
    deposit.result(30)
    assert till.calls() == [("open", 99, "10:00")]
    calling.sweep(at(DAY, 10))
    assert till.calls() == [("overdue", 99, "10:00")]


def test_real_beat_and_worker_mark_a_call_overdue(live, cast):
    assert (
        "margin.tasks.run_due" in settings.CELERY_BEAT_SCHEDULE.keys() - settings.CELERY_TASK_ROUTES
    )
    live.stack.child("worker").pause()  # as if every thread of it were busy with runs
    with transaction.atomic():
        now = journal.record(journal.HOUSE, "call.made", journal.SYSTEM).at
    call = Call.objects.create(
        firm=cast.firm,
        purpose="fund",
        requirement_yen=100,
        deposited_yen=0,
        amount_yen=100,
        called_at=now,
        due_at=now + timedelta(seconds=0.5),
    )
    wait_until(lambda: Call.objects.filter(state="overdue").exists())
    assert Call.objects.get().overdue_at >= call.due_at
    assert cast.staff.notices.get().link == call.get_absolute_url()
