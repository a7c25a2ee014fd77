from base64 import b64decode
from datetime import timedelta
from uuid import uuid1, uuid4

import pytest

from auctions import books
from auctions.models import Submission
from auctions.plans import LotPlan
from auctions.rules.bids import WholeBid
from journal import clock, keys, rules
from journal.models import Entry
from participants.models import Firm
from sheets.faults import Conflict, Forbidden, Refused
from tests.auctions.story import BILLION, BOUGHT, FAIR_YEN, SMALL, SOLD, bid

A, B = -9_956_000_000, -980_000_000  # the fair amounts of the two lots


@pytest.fixture
def round(story):
    return story.first_stage(lots=[LotPlan("A", [SOLD, BOUGHT]), LotPlan("B", [SMALL])])


def in_force(round):
    return books.first_stage_books(round.submissions.all())


def refused_for(firm):
    attempts = Entry.objects.filter(stream=f"D1/{firm.code}", kind="submission.refused")
    return [entry.data["reasons"] for entry in attempts.order_by("position")]


def test_submission_replaces_or_withdraws_only_the_lots_that_it_names(story, cast, round):
    story.submit(cast.bidder, round, {"A": A, "B": B})
    story.submit(cast.bidder, round, {"A": A + 1})
    assert in_force(round) == {"A": {"0012": A + 1}, "B": {"0012": B}}

    story.submit(cast.bidder, round, {"B": []})

    assert in_force(round) == {"A": {"0012": A + 1}}
    assert list(round.submissions.values_list("position", flat=True)) == [1, 2, 3]
    assert story.finish(round).tally.ranking["B"] == []


def test_receipt_signs_the_digest_the_time_and_the_place_in_the_chain(story, cast, round):
    first = story.submit(cast.bidder, round, {"A": A})
    before = clock.now()
    second = story.submit(cast.bidder, round, {"B": B})

    receipt = Submission.objects.get(id=second.id).entry.as_record()
    key = rules.read_public_keys(keys.public_keys_pem())[receipt["key_id"]]
    key.verify(b64decode(receipt["signature"]), bytes.fromhex(rules.hash_of(receipt)))
    assert (receipt["position"], receipt["previous"]) == (2, first.entry.hash)
    assert receipt["data"]["digest"] == second.digest
    assert receipt["at"] == rules.instant(second.received_at)
    assert before < second.received_at < clock.now()


def test_resend_returns_the_first_receipt_even_after_the_tally(story, cast, round):
    id_ = uuid4()
    first = story.submit(cast.bidder, round, {"A": A, "B": B}, id=id_)
    story.submit(cast.bidder, round, {"A": A + 1})

    for move_on in (lambda: None, lambda: story.move_close(round, 0), lambda: story.finish(round)):
        move_on()
        again = story.submit(cast.bidder, round, {"B": B, "A": A}, id=id_)
        assert again.entry.as_record() == first.entry.as_record()
    assert in_force(round)["A"] == {"0012": A + 1}


def test_id_is_refused_with_other_bids_but_tells_a_rival_nothing(story, cast, round):
    id_ = story.submit(cast.bidder, round, {"A": A}).uuid

    with pytest.raises(Conflict, match="id_reused"):
        story.submit(cast.bidder, round, {"A": A + 1}, id=id_)
    assert story.submit(cast.rival, round, {"A": A}, id=id_).firm == cast.rival_firm


def test_entering_changing_and_withdrawing_fail_from_the_closing_instant(
    story, cast, round, monkeypatch
):
    monkeypatch.setattr(clock, "now", lambda: round.closes_at - timedelta(microseconds=1))
    story.submit(cast.bidder, round, {"A": A})
    monkeypatch.setattr(clock, "now", lambda: round.closes_at)

    for lots in ({"B": B}, {"A": A + 1}, {"A": []}):
        with pytest.raises(Conflict, match="late"):
            story.submit(cast.bidder, round, lots)
    assert in_force(round) == {"A": {"0012": A}}
    assert refused_for(cast.firm) == [["late"]] * 3


def test_clock_that_is_set_back_does_not_reopen_a_closed_round(story, cast, round, monkeypatch):
    story.hold(round)
    monkeypatch.setattr(clock, "now", lambda: round.closes_at - timedelta(seconds=1))

    with pytest.raises(Conflict, match="late"):
        story.submit(cast.bidder, round, {"A": A})


def test_bid_before_the_opening_is_refused(story, cast):
    round = story.first_stage(opens_at=clock.now() + timedelta(minutes=30))

    with pytest.raises(Conflict, match="not_open_yet"):
        story.submit(cast.bidder, round, {"ALL": FAIR_YEN})


def test_two_desks_work_side_by_side_but_not_on_one_lot_unseen(story, cast, round):
    story.submit(cast.bidder, round, {"A": A}, seen=0)
    story.submit(cast.colleague, round, {"B": B}, seen=0)

    with pytest.raises(Conflict) as refusal:
        story.submit(cast.bidder, round, {"A": A + 1, "B": B + 1}, seen=1)
    (fault,) = refusal.value.faults
    assert (fault.code, fault.lot, fault.params["name"]) == (
        "changed_by_colleague",
        "B",
        "Colleague",
    )
    assert in_force(round) == {"A": {"0012": A}, "B": {"0012": B}}
    with pytest.raises(Refused, match="bad_seen"):
        story.submit(cast.bidder, round, {"B": B + 1}, seen=3)
    assert story.submit(cast.bidder, round, {"B": B + 1}, seen=2).position == 3


def test_sender_that_keeps_no_count_may_change_the_lots_that_it_changed_last(story, cast, round):
    story.submit(cast.colleague, round, {"A": A})
    with pytest.raises(Conflict, match="changed_by_colleague"):
        story.submit(cast.bidder, round, {"A": A + 1})

    story.submit(cast.bidder, round, {"A": A + 1}, seen=1)

    assert story.submit(cast.bidder, round, {"A": A + 2}).position == 3


def test_only_a_bidder_of_an_invited_firm_in_good_standing_bids(story, cast, round):
    Firm.objects.filter(code="0034").update(is_suspended=True)
    cast.third.is_active = False
    cases = [
        *((person, "wrong_role") for person in (cast.observer, cast.staff, cast.third)),
        *((person, "not_invited") for person in (cast.defaulter, cast.affiliate, cast.rival)),
    ]

    for person, code in cases:
        with pytest.raises(Forbidden, match=code):
            story.submit(person, round, {"A": A})
    assert not Submission.objects.exists()


def test_first_stage_amount_must_fit_a_trade(story, cast, round):
    with pytest.raises(Refused, match="too_large"):
        story.submit(cast.bidder, round, {"A": -(10**18)}, acknowledged=["A"])
    story.submit(cast.bidder, round, {"A": 1 - 10**18}, acknowledged=["A"])

    story.confirm(story.finish(round), ["A"])

    award = round.lots.get(code="A").awards.get()
    assert sum(trade.cash_yen for trade in award.trades.all()) == 1 - 10**18


def test_one_faulty_lot_refuses_the_whole_and_its_record_tells_nothing_of_why(story, cast):
    round, good = story.second_stage(), {SMALL: [bid("-98", BILLION)]}
    cases = {
        "unknown_lot": {"TB-9\x00": []},
        "amount_and_face": {SOLD: [WholeBid(-1)]},
        "wrong_sign": {SOLD: [bid("99.5", BILLION)]},
        "off_tick": {SOLD: [bid("-99.5005", BILLION)]},
        "off_unit": {SOLD: [bid("-99.5", 75_000)]},
        "out_of_range": {SOLD: [bid("-1000", BILLION)], BOUGHT: [bid("NaN", BILLION)]},
        "same_amount": {SOLD: [bid("-99.5", BILLION), bid("-99.500", BILLION)]},
        "too_many_bids": {SOLD: [bid(f"-99.{n:03}", BILLION) for n in range(11)]},
        "far_off": {SOLD: [bid("-97.499", BILLION)]},
    }

    for code, faulty in cases.items():
        with pytest.raises(Refused, match=f"^{code}$"):
            story.submit(cast.bidder, round, good | faulty)
    with pytest.raises(Refused, match="bad_id, empty_submission"):
        story.submit(cast.bidder, round, {}, id=uuid1())

    assert not Submission.objects.exists()
    assert refused_for(cast.firm) == [["invalid"]] * 10


def test_far_off_bid_is_taken_once_its_own_lot_is_acknowledged(story, cast):
    round = story.second_stage()
    lots = {SOLD: [bid("-97.5", BILLION)], BOUGHT: [bid("101.201", BILLION)]}

    with pytest.raises(Refused) as refusal:
        story.submit(cast.bidder, round, lots, acknowledged=[SOLD])

    assert [(each.code, each.lot) for each in refusal.value.faults] == [("far_off", BOUGHT)]
    assert story.submit(cast.bidder, round, lots, acknowledged=[BOUGHT]).lots == {
        SOLD: [{"amount_per_100": "-97.500", "face": "1000000000"}],
        BOUGHT: [{"amount_per_100": "101.201", "face": "1000000000"}],
    }
