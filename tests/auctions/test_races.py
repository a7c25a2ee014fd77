"""Races, on real PostgreSQL. A test with `is_locked` also shows what happens without the lock."""

import threading
from functools import partial
from uuid import uuid4

import pytest
from django.db import connection, transaction

from auctions import locks
from auctions.leaders import contests
from auctions.models import Award, Round, RuleSettings, Stage, Submission, Tally, Trade
from auctions.services import bidding, closing, intervening, proposing, viewing
from auctions.services.settings import change_settings
from journal import clock
from journal import services as journal
from journal.models import Entry, Stream
from participants.models import Notice, Role
from tests.auctions.story import ADVICE, BILLION, FAIR_YEN, SMALL, SOLD, bid, fresh
from tests.cast import make_firm, make_person
from tests.threads import (
    PATIENCE_SECONDS,
    Gate,
    outcome,
    start,
    together,
    wait_until,
    wait_until_blocked_or_done,
    waiting_for_locks,
)

pytestmark = pytest.mark.django_db(transaction=True)
with_and_without_the_lock = pytest.mark.parametrize("is_locked", [True, False])


def test_twenty_closes_at_once_give_one_draw_and_one_set_of_trades(story, cast, caplog):
    round = story.second_stage()
    story.submit(cast.bidder, round, {SOLD: [bid("-99.5", 8 * BILLION)]})
    story.submit(cast.rival, round, {SOLD: [bid("-99.4", 8 * BILLION)]})
    story.move_close(round, 0)

    sweeps = together([closing.sweep] * 20)

    assert {outcome(each) for each in sweeps} == {"done"}
    assert "Could not" not in caplog.text
    assert Tally.objects.filter(round=round).count() == 1
    assert list(Trade.objects.values_list("face", flat=True)) == [8 * BILLION, 4 * BILLION]
    steps = Entry.objects.filter(data__round=round.code, actor="system").order_by("id")
    assert [entry.kind for entry in steps] == ["round.closed", "round.tallied"]
    assert cast.bidder.notices.filter(event=f"{round.code}/tallied").count() == 1


def test_allocation_sees_exactly_the_submissions_with_receipts_when_fifty_race_the_close(story):
    people = [make_person(f"p{n}", Role.BIDDER, make_firm(f"F{n}")) for n in range(50)]
    round = story.second_stage()
    for person in people:
        viewing.undertake(by=person, round=round)
    is_near = threading.Event()

    def send(number):
        # Five are sure to be early and five to be late. The rest take their chance.
        if number >= 5:
            assert is_near.wait(PATIENCE_SECONDS)
        if number >= 45:
            wait_until(lambda: clock.now() >= round.closes_at)
        return story.submit(people[number], round, {SOLD: [bid("-99.5", 50_000)]})

    sent = together([partial(send, number) for number in range(50)])
    wait_until(lambda: all(each.done() for each in sent[:5]))
    story.move_close(round, 0.7)
    is_near.set()
    wait_until(lambda: closing.sweep() or fresh(round).tallied_at)

    assert {outcome(each) for each in sent} == {"done", "late"}
    receipts = [each.result() for each in sent if outcome(each) == "done"]
    assert {award.firm_id for award in Award.objects.all()} == {each.firm_id for each in receipts}
    assert fresh(round).tally.digests == sorted(each.digest for each in receipts)
    assert max(each.received_at for each in receipts) < round.closes_at


@with_and_without_the_lock
def test_close_waits_for_a_timely_bid_in_flight(story, cast, monkeypatch, is_locked):
    round = story.first_stage()
    if not is_locked:
        monkeypatch.setattr(locks, "_advisory", lambda *_: None)

    with Gate(monkeypatch, journal, "append") as gate:
        sent = gate.stop(story.submit, cast.bidder, round, {"ALL": FAIR_YEN})
        story.move_close(round, 0)
        swept = start(closing.sweep)
        wait_until_blocked_or_done(swept)

    assert (outcome(sent), outcome(swept)) == ("done", "done")
    is_counted = contests(fresh(round))["ALL"].leader is not None
    assert is_counted is is_locked


def test_bid_that_waited_on_a_lock_across_the_close_is_late(story, cast):
    round = story.first_stage()

    with transaction.atomic():
        journal.lock(round.stream_of(cast.firm))
        sent = start(story.submit, cast.bidder, round, {"ALL": FAIR_YEN})
        wait_until(waiting_for_locks)
        story.move_close(round, 0)

    assert outcome(sent) == "late"
    assert not Submission.objects.exists()


def test_bid_that_waited_on_an_extension_is_judged_by_the_new_close(story, cast):
    round = story.first_stage()
    later = round.closes_at
    story.move_close(round, 1800)

    with transaction.atomic():
        intervening.extend(by=cast.staff, round=round, closes_at=later, reason="A line is down.")
        sent = start(story.submit, cast.bidder, round, {"ALL": FAIR_YEN})
        wait_until(waiting_for_locks)
        released_at = clock.now()

    assert sent.result(PATIENCE_SECONDS).received_at > released_at
    assert sent.result().round.closes_at == later


def test_firms_do_not_queue_on_each_other(story, cast, monkeypatch):
    round = story.first_stage()

    with Gate(monkeypatch, journal, "append") as gate:
        slow = gate.stop(story.submit, cast.bidder, round, {"ALL": FAIR_YEN})
        assert outcome(start(story.submit, cast.rival, round, {"ALL": FAIR_YEN})) == "done"

    assert outcome(slow) == "done"


def test_no_receipt_is_given_if_the_commit_fails(story, cast, monkeypatch):
    round, store = story.first_stage(), bidding.store

    def store_with_a_fault_found_at_commit(*args, **kwargs):
        submission = store(*args, **kwargs)
        Notice.objects.create(person_id=-1, event="", words={}, link="", created_at=clock.now())
        return submission

    monkeypatch.setattr(bidding, "store", store_with_a_fault_found_at_commit)

    assert outcome(start(story.submit, cast.bidder, round, {"ALL": FAIR_YEN})) == "IntegrityError"
    assert not Submission.objects.exists()
    assert Stream.objects.get(name=round.stream_of(cast.firm)).position == 0


def test_no_receipt_is_given_inside_a_transaction_that_could_still_roll_back(story, cast):
    round = story.first_stage()

    with transaction.atomic(), pytest.raises(Exception, match="RuntimeError"):
        story.submit(cast.bidder, round, {"ALL": FAIR_YEN})


def test_resends_at_once_all_get_the_one_receipt(story, cast):
    round = story.first_stage()
    send = partial(story.submit, cast.bidder, round, {"ALL": FAIR_YEN}, id=uuid4())

    receipts = {each.result(PATIENCE_SECONDS).entry.hash for each in together([send] * 8)}

    assert receipts == {Submission.objects.get().entry.hash}


@with_and_without_the_lock
def test_one_of_two_colleagues_at_once_is_told_of_the_conflict(story, cast, monkeypatch, is_locked):
    round = story.first_stage()
    if not is_locked:
        monkeypatch.setattr(journal, "lock", lambda name: Stream.objects.get(name=name))

    with Gate(monkeypatch, journal, "append") as gate:
        first = gate.stop(story.submit, cast.bidder, round, {"ALL": FAIR_YEN}, seen=0)
        second = start(story.submit, cast.colleague, round, {"ALL": FAIR_YEN + 1}, seen=0)
        wait_until_blocked_or_done(second)

    expected = ("done", "changed_by_colleague") if is_locked else ("IntegrityError", "done")
    assert (outcome(first), outcome(second)) == expected


@with_and_without_the_lock
def test_one_of_two_approvers_at_once_is_told_of_the_conflict(story, cast, monkeypatch, is_locked):
    default = story.declare()
    proposal = proposing.propose_announcement(
        by=cast.staff, default=default, plan=story.plan(default, Stage.FIRST), advice=ADVICE
    )
    if not is_locked:
        monkeypatch.setattr(proposing, "lock_default", lambda default: None)

    def approve(person):
        proposing.approve(by=person, proposal=default.proposals.get(id=proposal.id))

    with Gate(monkeypatch, journal, "append") as gate:
        first = gate.stop(approve, cast.approver)
        second = start(approve, cast.other_staff)
        wait_until_blocked_or_done(second)

    outcomes = outcome(first), outcome(second)
    assert (outcomes == ("done", "already_decided")) is is_locked
    assert Round.objects.count() == 1


def test_winner_that_defaults_during_the_tally_has_its_new_trade_frozen(story, cast, monkeypatch):
    round = story.second_stage()
    story.submit(cast.bidder, round, {SMALL: [bid("-98", BILLION)]})
    closing.close(story.move_close(round, 0))

    with Gate(monkeypatch, journal, "append") as gate:
        tallied = gate.stop(closing.tally, fresh(round))
        declared = start(story.declare, cast.firm)
        wait_until_blocked_or_done(declared)

    assert (outcome(tallied), outcome(declared)) == ("done", "done")
    lines = declared.result().lines.values_list("code", "face", "cash_yen")
    assert list(lines) == [(SMALL, BILLION, -980_000_000)]


def test_first_announcement_does_not_undo_a_change_of_settings(story, cast, monkeypatch):
    default = story.declare()

    with Gate(monkeypatch, RuleSettings, "stored") as gate:
        announced = gate.stop(story.announce, default, Stage.FIRST, undertaken=False)
        change_settings(by=cast.administrator, bids_per_lot=3)

    assert announced.result(PATIENCE_SECONDS).settings.bids_per_lot == 10
    assert RuleSettings.current().bids_per_lot == 3


def test_stuck_round_does_not_keep_another_from_closing(story, cast, monkeypatch):
    stuck, other = (story.move_close(story.first_stage(is_drill=True), 0) for _ in range(2))
    monkeypatch.setattr(locks, "LONGEST_WAIT", "50ms")

    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [stuck.id])
        assert outcome(start(closing.sweep)) == "done"
        assert outcome(start(story.submit, cast.bidder, stuck, {"ALL": FAIR_YEN})) == "busy"

    assert [bool(fresh(each).tallied_at) for each in (stuck, other)] == [False, True]
    closing.sweep()
    assert fresh(stuck).tallied_at
