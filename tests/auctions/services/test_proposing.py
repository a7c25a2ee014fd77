"""The steps that take two people."""

from datetime import timedelta

import pytest

from auctions.leaders import contests
from auctions.models import Proposal, Round, Stage, Trade
from auctions.services import proposing
from bonds.models import Closure
from journal.models import Entry
from sheets.faults import Conflict, Forbidden, Refused
from tests.auctions.story import ADVICE, BILLION, FAIR_YEN


@pytest.fixture
def propose(story, cast):
    default = story.declare()
    plan = story.plan(default, Stage.FIRST)

    def propose(by=cast.staff, advice=ADVICE):
        return proposing.propose_announcement(by=by, default=default, plan=plan, advice=advice)

    return propose


def test_only_a_second_member_of_staff_approves(propose, cast):
    proposal = propose()
    cast.other_staff.is_active = False
    for person in (cast.staff, cast.auditor, cast.administrator, cast.bidder, cast.other_staff):
        with pytest.raises(Forbidden):
            proposing.approve(by=person, proposal=proposal)
    assert not Round.objects.exists()

    proposing.approve(by=cast.approver, proposal=proposal)

    entry = Entry.objects.get(kind="proposal.approved")
    assert (entry.actor, entry.data["proposed_by"], entry.data["advice"]) == (
        "approver@example.test",
        "staff@example.test",
        ADVICE,
    )
    assert Proposal.objects.get().round == Round.objects.get()


def test_step_is_proposed_once_by_staff_with_the_committees_advice(propose, cast):
    with pytest.raises(Forbidden):
        propose(by=cast.auditor)
    with pytest.raises(Refused, match="missing"):
        propose(advice="")
    propose()
    with pytest.raises(Conflict, match="already_proposed"):
        propose(by=cast.other_staff)


@pytest.mark.parametrize(("who", "state"), [("staff", "withdrawn"), ("other_staff", "rejected")])
def test_rejected_or_withdrawn_step_cannot_be_approved(propose, story, cast, who, state):
    stale = propose()
    proposing.reject(by=getattr(cast, who), proposal=Proposal.objects.get(), remark="Not yet.")

    with pytest.raises(Conflict, match="already_decided"):
        story.approve(stale)
    assert Entry.objects.get(kind=f"proposal.{state}").data["remark"] == "Not yet."


def test_staff_see_the_loss_that_the_leading_bid_would_fix(story, cast):
    round = story.first_stage()
    story.submit(cast.bidder, round, {"ALL": -10_930_000_000})

    contest = contests(story.finish(round))["ALL"]

    # The defaulter was to pay ¥10,951m, and the lot is worth ¥10,936m.
    assert (contest.loss_yen, contest.cost_yen) == (21_000_000, 6_000_000)


def test_lot_cannot_be_confirmed_once_its_bond_would_be_redeemed_first(story, cast):
    story.add_issue("TB-4", "100", days=2)
    story.owe(cast.failing_firm, "TB-4", BILLION, -BILLION)
    round = story.first_stage(closes_at=story.close_today())
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN - BILLION})
    story.finish(round)
    Closure.objects.create(day=story.today + timedelta(days=1), reason="An earthquake")

    with pytest.raises(Refused, match="matured"):
        story.confirm(round)
    assert not Trade.objects.exists()


def test_cancellation_that_the_tally_overtakes_is_refused(story, cast):
    round = story.first_stage()
    proposal = proposing.propose_cancellation(
        by=cast.staff, round=round, reason="A wrong price.", advice=ADVICE
    )
    story.finish(Round.objects.get())

    with pytest.raises(Conflict, match="wrong_phase"):
        story.approve(proposal)


def test_real_default_ends_only_with_a_matched_book(story, cast):
    default = story.declare()
    with pytest.raises(Refused, match="open_face"):
        story.end(default)
    round = story.announce(default, Stage.FIRST)
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    story.finish(round)
    with pytest.raises(Refused, match="round_running"):
        story.end(default)

    story.confirm(round)
    story.end(default)

    with pytest.raises(Refused, match="default_ended"):
        story.end(default)


def test_drill_may_end_unfinished_but_not_under_a_round_announced_since(story, cast):
    default = story.declare(is_drill=True)
    proposal = proposing.propose_ending(by=cast.staff, default=default, advice=ADVICE)
    round = story.announce(default, Stage.FIRST, undertaken=False)
    with pytest.raises(Refused, match="round_running"):
        story.approve(proposal)

    story.cancel(round)

    assert story.approve(proposal).default.ended_at
