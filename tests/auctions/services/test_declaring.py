from datetime import timedelta

import pytest

from auctions.leaders import contests
from auctions.models import Award, Default, Stage
from auctions.portfolio import LineState, holdings
from auctions.services import declaring
from bonds.pricing import business_calendar
from journal import clock
from journal.models import Entry
from margin.models import Obligation, Snapshot
from participants.models import Account
from sheets.faults import Conflict, Forbidden, Refused
from tests.auctions.story import BILLION, BOUGHT, FAIR_YEN, SMALL, SOLD, bid

NETTED = [
    (SOLD, 12 * BILLION, -11_950_000_000),
    (BOUGHT, -2 * BILLION, 1_980_000_000),
    (SMALL, BILLION, -981_000_000),
]


def lines(default):
    return list(default.lines.values_list("code", "face", "cash_yen"))


def test_all_accounts_net_into_one_line_for_each_issue_and_date(story, cast):
    later = business_calendar().after(story.today + timedelta(days=20))
    Obligation.objects.create(
        snapshot=story.snapshot,
        code="OTHER-ACCOUNT",
        account=Account.objects.create(firm=cast.failing_firm, code="0098-2"),
        issue=story.issues[SOLD],
        kind=Obligation.Kind.GENERAL_REPO,
        settles_on=story.today + timedelta(days=1),
        face=-2 * BILLION,
        cash_yen=1_990_000_001,
        assumed_at=clock.now(),
    )
    story.owe(cast.failing_firm, SOLD, 4 * BILLION, -3_980_000_000, later)
    story.owe(cast.failing_firm, BOUGHT, 2 * BILLION, -1_980_000_000, story.today - timedelta(3))
    story.owe(cast.affiliate_firm, SOLD, BILLION, -BILLION)

    assert lines(story.declare()) == [
        (SOLD, 10 * BILLION, -9_959_999_999),
        (f"{SOLD}@{later}", 4 * BILLION, -3_980_000_000),
        (SMALL, BILLION, -981_000_000),
    ]


def test_line_with_cash_but_no_face_is_kept_and_not_auctioned(story, cast):
    story.owe(cast.failing_firm, SMALL, -BILLION, 980_000_000)
    round = story.first_stage()

    assert lines(round.default)[-1] == (SMALL, 0, -1_000_000)
    assert holdings(round.default, story.today)[-1].state is LineState.CASH_ONLY
    assert list(round.lots.values_list("lines__line__code", flat=True)) == [SOLD, BOUGHT]


def test_later_snapshot_changes_only_later_defaults(story, cast):
    drill = story.declare(is_drill=True)
    story.snapshot = Snapshot.objects.create(as_of=story.today, digest="", loaded_at=clock.now())
    story.owe(cast.failing_firm, SOLD, 50_000, -49_000)

    assert lines(story.declare()) == [(SOLD, 50_000, -49_000)]
    assert (lines(drill), drill.obligations.count()) == (NETTED, 4)


def test_firm_defaults_once_but_may_be_drilled_again(story):
    codes = [story.declare(is_drill=is_drill).code for is_drill in (True, False, True)]

    with pytest.raises(Conflict, match="already_in_default"):
        story.declare()
    assert codes == ["D1", "D2", "D3"]


def test_refused_declaration_stores_nothing(story, cast):
    def declare(by=cast.staff, firm=cast.failing_firm, reason="A missed call."):
        declaring.declare(by=by, firm=firm, reason=reason, is_drill=False)

    for person in (cast.auditor, cast.administrator, cast.bidder):
        with pytest.raises(Forbidden):
            declare(by=person)
    with pytest.raises(Refused, match="missing"):
        declare(reason=" ")
    with pytest.raises(Refused, match="no_obligations"):
        declare(firm=cast.firm)
    for _ in range(10):
        story.owe(cast.failing_firm, SOLD, 50_000, 10**18 - 1)
    with pytest.raises(Refused, match="line_too_large"):
        declare()
    assert not Default.objects.exists()
    assert not Entry.objects.exists()


def test_bidder_that_defaults_wins_nothing_though_it_has_no_position(story, cast):
    round = story.second_stage()
    voided = story.submit(cast.bidder, round, {SMALL: [bid("-98.5", BILLION)]})
    story.submit(cast.rival, round, {SMALL: [bid("-98", BILLION)]})

    story.declare(cast.firm)

    with pytest.raises(Forbidden, match="not_invited"):
        story.submit(cast.bidder, round, {SMALL: [bid("-99", BILLION)]})
    story.finish(round)
    assert Award.objects.get().firm == cast.rival_firm
    assert voided.digest in round.tally.digests  # so that voiding a firm cannot move the draw
    assert Entry.objects.get(stream="D1", kind="bids.voided").data == {
        "round": "D1-R2",
        "firm": "0012",
        "because_of": "D2",
    }


def test_winner_that_defaults_after_its_award_keeps_it_and_it_is_auctioned_again(story, cast):
    round = story.first_stage()
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    story.confirm(story.finish(round))

    second = story.declare(cast.firm)

    assert contests(round)["ALL"].leader.firm == "0012"
    assert lines(second) == [
        (SOLD, 12 * BILLION, -11_940_000_000),
        (BOUGHT, -2 * BILLION, 1_984_000_000),
        (SMALL, BILLION, -980_000_000),
    ]
    invited = story.announce(second, Stage.FIRST).invitations.values_list("firm__code", flat=True)
    assert set(invited) == {"0034", "0056", "0099"}


def test_drill_voids_bids_only_in_other_drills(story, cast):
    real, drill = story.first_stage(), story.first_stage(is_drill=True)

    story.declare(cast.firm, is_drill=True)

    voided = [bool(each.invitations.get(firm=cast.firm).voided_at) for each in (real, drill)]
    assert voided == [False, True]
