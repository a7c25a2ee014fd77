from datetime import timedelta
from functools import partial

import pytest

from auctions.models import Intervention, Stage, Trade
from auctions.rules.timing import Phase
from auctions.services import closing, intervening
from bonds.models import Closure
from journal import clock
from journal.models import Entry
from sheets.faults import Conflict, Forbidden, Refused
from tests.auctions.story import ADVICE, BILLION, FAIR_YEN, SMALL, bid, fresh

MINUTE = timedelta(minutes=1)


@pytest.fixture
def act(cast):
    def act(step, round, **given):
        usual = {"by": cast.staff, "round": round, "reason": "A line is down."}
        return getattr(intervening, step)(**usual | given)

    return act


def phase(round):
    return fresh(round).phase(clock.now())


def test_round_is_extended_to_a_whole_second_and_never_shortened(story, act):
    round = story.first_stage()
    old, nearly = round.closes_at, timedelta(microseconds=999_999)
    Closure.objects.create(day=clock.tokyo_date(old + timedelta(days=3)), reason="An earthquake")
    for change, code in [
        (-MINUTE, "not_later"),
        (nearly, "not_later"),
        (timedelta(days=3), "closed_day"),
        (timedelta(days=365), "beyond_horizon"),
    ]:
        with pytest.raises(Refused, match=code):
            act("extend", round, closes_at=old + change)

    act("extend", round, closes_at=old + MINUTE + nearly)

    assert fresh(round).closes_at == old + MINUTE


def test_closed_round_is_never_reopened_though_no_task_has_run(story, act):
    stale = story.first_stage()
    story.move_close(fresh(stale), 0)

    with pytest.raises(Conflict, match="wrong_phase"):
        act("extend", stale, closes_at=clock.now() + 120 * MINUTE)
    for step in ("suspend", "resume", "release"):
        with pytest.raises(Conflict, match="wrong_phase"):
            act(step, stale)


def test_sweep_that_read_the_old_close_leaves_an_extended_round_open(story, act):
    round = story.first_stage()
    stale = fresh(round)
    stale.closes_at = clock.now()

    closing.close(stale)
    closing.tally(stale)

    assert (phase(round), fresh(round).closed_at) == (Phase.OPEN, None)


def test_suspended_round_takes_no_bids_and_resumes_with_ten_minutes_left(story, cast, act):
    round = story.first_stage()
    act("suspend", round)
    with pytest.raises(Conflict, match="suspended"):
        story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    assert phase(story.hold(round)) is Phase.SUSPENDED

    change = act("resume", round)

    next_second = change.made_at.replace(microsecond=0) + timedelta(seconds=1)
    assert fresh(round).closes_at == next_second + 10 * MINUTE
    assert story.submit(cast.bidder, round, {"ALL": FAIR_YEN}).position == 1


def test_round_resumed_in_good_time_keeps_its_close(story, act):
    round = story.first_stage()
    old = round.closes_at
    act("suspend", round)

    assert act("resume", round).closes_at == fresh(round).closes_at == old


def test_refused_step_leaves_the_callers_round_as_it_was(story, cast, act):
    round = story.first_stage()

    with pytest.raises(Refused, match="missing"):
        act("suspend", round, reason="")
    with pytest.raises(Forbidden):
        act("suspend", round, by=cast.auditor)
    with pytest.raises(Refused, match="drill_only"):
        act("close_early", round)

    assert round.phase(clock.now()) is Phase.OPEN
    assert not Intervention.objects.exists()


def test_drill_closed_early_counts_the_bids_before_and_none_after(story, cast, act):
    round = story.first_stage(is_drill=True)
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})

    act("close_early", round)

    with pytest.raises(Conflict, match="late"):
        story.submit(cast.rival, round, {"ALL": FAIR_YEN})
    closing.sweep()
    assert [each["firm"] for each in fresh(round).tally.ranking["ALL"]] == ["0012"]


def test_advice_is_recorded_afterwards_once(story, cast, act):
    change = act("suspend", story.first_stage())
    stale = Intervention.objects.get()
    record = partial(intervening.record_advice, by=cast.staff, advice=ADVICE)

    record(intervention=change)

    with pytest.raises(Conflict, match="already_decided"):
        record(intervention=stale)
    assert Entry.objects.get(kind="advice.recorded").data["advice"] == ADVICE


def test_close_noticed_late_is_held_until_staff_award_it_as_it_stands(story, cast, act):
    round = story.second_stage()
    story.submit(cast.bidder, round, {SMALL: [bid("-98", BILLION)]})
    story.hold(round)
    closing.sweep()
    assert (phase(round), Trade.objects.count()) == (Phase.HELD, 0)

    act("release", round)

    assert (phase(round), Trade.objects.get().cash_yen) == (Phase.TALLIED, -980_000_000)


def test_held_round_can_be_cancelled_and_run_again(story, cast):
    round = story.first_stage()
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})

    story.cancel(story.hold(round))

    with pytest.raises(Conflict, match="cancelled"):
        story.submit(cast.rival, round, {"ALL": FAIR_YEN})
    again = story.finish(story.announce(round.default, Stage.FIRST))
    assert (phase(round), again.tally.ranking) == (Phase.CANCELLED, {"ALL": []})
    assert again.secret != round.secret


def test_second_stage_is_not_put_off_until_a_bond_would_be_redeemed_first(story, cast, act):
    story.add_issue("TB-4", "100", days=2)
    story.owe(cast.failing_firm, "TB-4", BILLION, -BILLION)
    first = story.finish(story.first_stage(closes_at=story.close_today()))
    story.pass_on(first)
    round = story.announce(first.default, Stage.SECOND, closes_at=story.close_today())

    with pytest.raises(Refused, match="matured"):
        act("extend", round, closes_at=round.closes_at + MINUTE)
    story.hold(round)
    Closure.objects.create(day=story.today + timedelta(days=1), reason="An earthquake")
    with pytest.raises(Refused, match="matured"):
        act("release", round)
