from uuid import uuid4

import pytest

from auctions import sealing
from auctions.models import Submission, TelephonedBid, Trade
from auctions.rules.bids import WholeBid
from auctions.services import telephoning
from auctions.services.bidding import Draft
from participants.models import Role
from sheets.faults import Conflict, Forbidden, Refused
from tests.auctions.story import BILLION, FAIR_YEN, SMALL, bid


@pytest.fixture
def round(story):
    return story.first_stage()


def enter(cast, round, amount_yen=FAIR_YEN, *, id_=None, **given):
    draft = Draft(id_ or uuid4(), {"ALL": [WholeBid(amount_yen)]})
    usual = {"by": cast.staff, "firm": cast.firm, "caller": "The dealer", "draft": draft}
    return telephoning.enter(round=round, **usual | given)


def check(cast, call):
    telephoning.take(by=cast.approver, bid=call)
    return telephoning.confirm(by=cast.approver, bid=call)


def test_checked_bid_counts_in_the_auction_but_not_in_the_seed(story, cast):
    round = story.second_stage(undertaken=False)
    draft = Draft(uuid4(), {SMALL: [bid("-95", BILLION)]}, acknowledged=[SMALL])
    call = enter(cast, round, draft=draft)
    assert not Submission.objects.exists()

    submission = check(cast, call)
    story.finish(round)

    assert (Trade.objects.get().firm, Trade.objects.get().cash_yen) == (cast.firm, -950_000_000)
    assert round.tally.digests == []
    assert submission.entry.data["telephoned"] == {
        "caller": "The dealer",
        "checked_by": "approver@example.test",
    }
    assert (
        "The dealer" in cast.observer.notices.get(event__contains="telephoned").words["en"]["body"]
    )


def test_it_passes_the_same_checks_as_any_bid(story, cast, round):
    for code, given in {
        "wrong_role": {"by": cast.auditor},
        "missing": {"caller": " "},
        "not_invited": {"firm": cast.affiliate_firm},
        "far_off": {"amount_yen": 0},
        "unknown_lot": {"draft": Draft(uuid4(), {"B": []})},
    }.items():
        with pytest.raises(Refused, match=code):
            enter(cast, round, **given)
    story.move_close(round, 0)
    with pytest.raises(Conflict, match="late"):
        enter(cast, round)
    assert not TelephonedBid.objects.exists()


def test_only_the_two_who_handle_it_see_it_or_act_on_it(cast, round):
    call = enter(cast, round)
    with pytest.raises(Forbidden, match="own_request"):
        telephoning.take(by=cast.staff, bid=call)
    telephoning.take(by=cast.approver, bid=TelephonedBid.objects.get())

    with pytest.raises(Conflict, match="taken"):
        telephoning.take(by=cast.other_staff, bid=call)
    with pytest.raises(Forbidden, match="not_checker"):
        telephoning.confirm(by=cast.staff, bid=call)
    with pytest.raises(Forbidden, match="not_checker"):
        telephoning.reject(by=cast.other_staff, bid=call)
    people = [cast.staff, cast.approver, cast.other_staff, cast.auditor, cast.rival]
    assert [each for each in people if sealing.telephoned_bids_for(each)] == people[:2]
    cast.approver.role = Role.AUDITOR
    assert not sealing.telephoned_bids_for(cast.approver)


def test_check_after_the_close_is_late(story, cast, round):
    call = enter(cast, round)
    story.move_close(round, 0)

    with pytest.raises(Conflict, match="late"):
        check(cast, call)
    assert not Submission.objects.exists()


def test_it_does_not_overwrite_what_the_firm_has_sent_since_the_call(story, cast, round):
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN + 1})
    assert check(cast, enter(cast, round)).position == 2

    call = enter(cast, round)
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN + 2}, seen=2)

    with pytest.raises(Conflict, match="changed_by_firm"):
        check(cast, call)


def test_it_is_entered_once_and_settled_once(cast, round):
    call = enter(cast, round)
    assert enter(cast, round, id_=call.uuid) == call
    with pytest.raises(Conflict, match="id_reused"):
        enter(cast, round, FAIR_YEN + 1, id_=call.uuid)

    telephoning.reject(by=cast.staff, bid=TelephonedBid.objects.get())

    with pytest.raises(Conflict, match="already_decided"):
        check(cast, call)
