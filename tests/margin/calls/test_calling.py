from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bonds.models import Issue, Price
from bonds.rules.calendar import Calendar
from journal.models import Entry
from margin.models import Call
from margin.rules.deadlines import divide, with_grace
from margin.services import calling, depositing
from participants.models import Notice
from sheets.faults import Conflict, Forbidden, Refused
from tests.margin.calls.till import DAY
from tests.margin.runs.house import at

THURSDAY, FRIDAY, MONDAY = date(2025, 6, 5), date(2025, 6, 6), date(2025, 6, 9)


@pytest.mark.parametrize(
    ("number", "hour", "due"), [(1, 7, "10:00"), (2, 11, "14:00"), (3, 14, "16:30")]
)
def test_each_run_calls_the_shortfall_for_its_deadline(till, number, hour, due):
    till.deposit(60)
    till.set_clock(hour)
    till.run(number, 100)
    assert till.calls() == [("open", 40, due)]


def test_fund_is_called_for_half_past_four_and_margin_does_not_meet_it(till):
    till.run(1, 0, fund_yen=500)
    till.deposit(500)
    assert till.calls() == [("open", 500, "16:30")]
    till.deposit(500, purpose="fund")
    assert till.calls() == [("met", 0, "16:30")]


def test_only_the_firm_is_told_and_with_no_amount(till, cast):
    till.run(1, 987_654_321)
    notices = Notice.objects.all()
    assert {each.person for each in notices} == {cast.bidder, cast.colleague, cast.observer}
    assert "2025-06-04 10:00 JST" in notices[0].body
    assert "987" not in str(notices[0].words)


def test_deposits_add_up_to_meet_a_call(till):
    till.run(1, 100)
    till.deposit(99)
    assert till.calls() == [("open", 1, "10:00")]
    till.now = at(DAY, 10) - timedelta(microseconds=1)
    till.deposit(1)
    assert till.calls() == [("met", 0, "10:00")]


def test_deposit_recorded_at_the_deadline_is_late_whenever_it_says_it_moved(till):
    till.run(1, 100)
    till.set_clock(10)
    till.deposit(100, moved_at=at(DAY, 9))
    assert till.calls() == [("met_late", 0, "10:00")]


def test_overdue_call_is_marked_once_and_staff_are_told(till, cast):
    till.run(1, 100)
    calling.sweep(at(DAY, 9, 59))
    assert till.calls() == [("open", 100, "10:00")]
    calling.sweep(at(DAY, 10))
    calling.sweep(at(DAY, 10, 1))
    assert Call.objects.get().overdue_at == at(DAY, 10)
    assert Entry.objects.filter(kind="call.overdue").count() == 1
    assert [each.subject[:7] for each in cast.staff.notices.all()] == ["Overdue"]


def test_later_run_calls_only_the_rise_and_deposits_go_to_the_oldest(till):
    till.run(1, 100)
    till.set_clock(11)
    till.run(2, 130)
    assert till.calls() == [("overdue", 100, "10:00"), ("open", 30, "14:00")]
    till.deposit(110)
    assert till.calls() == [("met_late", 0, "10:00"), ("open", 20, "14:00")]


def test_overdue_call_outlives_its_shortfall_until_staff_release_it(till, cast):
    till.deposit(60)
    [call] = till.run(1, 100)
    with pytest.raises(Conflict, match="not_overdue"):
        calling.release(call=call, reason="Too soon.", by=cast.staff)
    till.set_clock(11)
    till.run(2, 10)
    assert till.calls() == [("overdue", 40, "10:00")]
    with pytest.raises(Refused, match="call_outstanding"):
        till.withdraw(1)
    with pytest.raises(Forbidden):
        calling.release(call=call, reason="Ours.", by=cast.bidder)
    calling.release(call=call, reason="A wrong price.", by=cast.staff)
    assert till.calls() == [("released", 0, "10:00")]


@pytest.mark.parametrize(
    ("corrected", "calls"),
    [
        (100, [("open", 100, "10:00")]),
        (70, [("superseded", 0, "10:00"), ("open", 70, "10:00")]),
        (0, [("superseded", 0, "10:00")]),
        (120, [("open", 100, "10:00"), ("open", 20, "10:30")]),
    ],
)
def test_correction_keeps_the_deadline_and_gives_grace_only_for_a_rise(till, corrected, calls):
    till.run(1, 100)
    till.set_clock(9, 30)
    till.run(1, corrected)
    assert till.calls() == calls


def test_run_that_stops_leaves_the_call_standing(till):
    till.run(1, 0, fund_yen=500)
    till.set_clock(11)
    till.run(2, None)
    assert till.calls() == [("open", 500, "16:30")]


def test_catching_up_calls_only_what_is_short_at_the_end(till):
    till.set_clock(13, 30, THURSDAY)
    till.run(3, 900)
    till.run(1, 500, fund_yen=50, day=THURSDAY)
    assert not Notice.objects.exists()
    till.run(2, 100, day=THURSDAY)
    assert till.calls() == [("open", 100, "14:30"), ("open", 50, "16:30")]


def test_reversing_a_deposit_calls_again_what_it_met(till, cast):
    till.run(1, 100)
    mistake = till.deposit(1000)
    depositing.reverse(movement=mistake, reason="Another firm's.", by=cast.staff)
    assert till.calls() == [("met", 0, "10:00"), ("open", 100, "10:00")]


def test_bond_with_no_value_is_reported_and_not_called_as_if_it_were_zero(till, cast):
    bill = Issue.objects.create(code="TB-1", kind="TB", number=1, coupon=0, matures_on=THURSDAY)
    Price.objects.create(issue=bill, day=DAY, clean_price=100)
    till.deposit(issue="TB-1", face=50_000)
    till.set_clock(7, day=THURSDAY)
    assert till.run(1, 100, day=THURSDAY) == []
    assert "TB-1 matured on 2025-06-05" in cast.staff.notices.get().body
    till.withdraw(issue="TB-1", face=50_000)
    assert [each.amount_yen for each in till.run(1, 100, day=THURSDAY)] == [100]


@pytest.mark.parametrize(
    ("deadline", "now", "due"),
    [
        (at(DAY, 10), at(DAY, 9), at(DAY, 10)),
        (at(DAY, 10), at(DAY, 9) + timedelta(seconds=1), at(DAY, 10, 1)),
        (at(DAY, 16, 30), at(DAY, 15, 30), at(DAY, 16, 30)),
        (at(DAY, 16, 30), at(DAY, 15, 31), at(THURSDAY, 10)),
        (at(DAY, 16, 30), at(DAY, 23, 30), at(THURSDAY, 10)),
        (at(FRIDAY, 16, 30), at(date(2025, 6, 7), 11), at(MONDAY, 10)),
    ],
)
def test_late_call_leaves_an_hour_and_falls_due_in_business_hours(deadline, now, due):
    assert with_grace(deadline, now, timedelta(hours=1), Calendar()) == due


@given(st.integers(0, 99), st.integers(0, 99), st.lists(st.integers(1, 40), max_size=4))
def test_calls_ask_for_the_shortfall_once_and_no_open_call_grows(shortfall, overdue, asked):
    division = divide(shortfall, overdue, asked)
    assert overdue + sum(division.kept_yen) + division.new_yen == max(shortfall, overdue)
    assert all(0 <= kept <= before for kept, before in zip(division.kept_yen, asked, strict=True))
    assert division.new_yen == 0 or division.kept_yen == asked
