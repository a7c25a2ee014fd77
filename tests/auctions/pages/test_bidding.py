import json

import pytest
from django.contrib.sessions.models import Session

from auctions import books
from auctions.models import Submission
from auctions.plans import LotPlan
from auctions.services import intervening
from journal import keys
from journal.models import Entry
from journal.rules import check_entry
from tests.auctions.story import BILLION, BOUGHT, SMALL, SOLD, bid
from tests.cast import PASSWORD, code_of

A_BID = {SOLD: {"amount": "-99.51", "face": "10億"}}
STORED = {SOLD: [{"amount_per_100": "-99.510", "face": "1000000000"}]}


@pytest.fixture
def round(story):
    return story.second_stage()


@pytest.fixture
def bidder(reader, cast):
    return reader(cast.bidder)


def standing(round):
    return books.standing(round.submissions.all()).get("0012", {})


def test_review_says_who_pays_and_stores_nothing(bidder, round):
    review = bidder.review(round, A_BID | {BOUGHT: {"price": "99.25", "face": "5億"}})

    assert "You pay ¥995,100,000 (9.95億円)" in review.text
    assert "You receive ¥496,250,000 (4.96億円)" in review.text
    assert "You pay ¥498,850,000 (4.98億円)" in review.text
    assert not Submission.objects.exists()


def test_submitting_gives_a_receipt_that_the_public_key_verifies(bidder, round):
    page = bidder.submit(round, bidder.review(round, A_BID))

    assert "Receipt no. 1" in page.text
    receipt = json.loads(bidder.get(f"/rounds/{round.code}/receipts/1.json").content)
    assert receipt["lots"] == standing(round) == STORED
    assert receipt["entry"]["data"]["digest"] == receipt["digest"]
    check_entry(receipt["entry"], keys.public_keys())


def test_pressing_submit_twice_or_after_the_close_gives_the_first_receipt(story, bidder, round):
    review = bidder.review(round, A_BID)
    bidder.submit(round, review)
    story.move_close(round, 0)

    assert "Receipt no. 1" in bidder.submit(round, review).text
    assert Submission.objects.count() == 1


def test_late_bid_is_plainly_not_submitted(story, bidder, round):
    review = bidder.review(round, A_BID)
    story.move_close(round, 0)

    page = bidder.submit(round, review)

    assert page.status_code == 409
    assert "Not submitted." in page.text
    assert "does not count" in page.text
    assert not Submission.objects.exists()


def test_bid_refused_in_a_suspension_can_be_sent_again_from_the_same_page(cast, bidder, round):
    review = bidder.review(round, A_BID)
    intervening.suspend(by=cast.staff, round=round, reason="A network fault.")
    refused = bidder.submit(round, review)
    assert "Bidding is suspended" in refused.text
    intervening.resume(by=cast.staff, round=round, reason="It is mended.")

    bidder.submit(round, refused)

    assert standing(round) == STORED


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"amount": "10²", "face": "1億"}, "is not a number"),
        ({"amount": "99.5", "face": "1億"}, "must be negative"),
        ({"amount": "-99.5001", "face": "1億"}, "multiple of 0.001"),
        ({"amount": "-99.5", "face": "1,000"}, "multiple of ¥50,000"),
        ({"amount": "-99.5", "face": "121億"}, "more than the lot"),
        ({"amount": "-99.5"}, "Give the face"),
        ({"face": "1億"}, "Give one of"),
        ({"amount": "-99.5", "price": "99.4", "face": "1億"}, "Give one of"),
        ({"rate": "-999", "face": "1億"}, "No price gives"),
        ({"price": "0", "face": "1億"}, "above zero"),
        ({"amount": "<b>\x00", "face": "1億"}, "&lt;b&gt;"),
    ],
)
def test_faulty_row_is_marked_and_all_typing_is_kept(bidder, round, cells, words):
    page = bidder.review(round, {SOLD: cells, BOUGHT: {"price": "99.25", "face": "5億"}})

    assert page.status_code == 400
    assert words in page.text
    assert page.text.count('aria-invalid="true"') == 1
    assert 'value="5億"' in page.text


def test_far_off_bid_needs_its_acknowledgement(bidder, round):
    review = bidder.review(round, {SOLD: {"price": "97.499", "face": "1億"}})
    assert "Far from the reference: ¥2,001,000 in your favour" in review.text

    assert "Acknowledge it" in bidder.submit(round, review).text
    assert "Receipt no. 1" in bidder.submit(round, review, acknowledged=SOLD).text


def test_emptying_a_lot_withdraws_it_and_leaves_the_others(story, cast, bidder, round):
    story.submit(cast.bidder, round, {SOLD: [bid("-99.51", BILLION)], SMALL: [bid("-98", BILLION)]})

    review = bidder.review(round, {SMALL: {"amount": "", "face": ""}})
    assert "All bids withdrawn" in review.text
    bidder.submit(round, review)

    assert Submission.objects.last().lots == {SMALL: []}
    assert standing(round) == STORED


def test_same_bid_written_another_way_is_no_change(story, cast, bidder, round):
    story.submit(cast.bidder, round, {SOLD: [bid("-99.51", BILLION)]})

    assert "Nothing differs" in bidder.review(round, A_BID).text


def test_two_desks_work_side_by_side(story, cast, bidder, round):
    desk = bidder.get(round.get_absolute_url())
    story.submit(cast.colleague, round, {SMALL: [bid("-98", BILLION)]})

    bidder.submit(round, bidder.review(round, A_BID, desk))

    assert set(standing(round)) == {SOLD, SMALL}


def test_colleagues_change_is_shown_before_it_is_replaced(story, cast, bidder, round):
    review = bidder.review(round, A_BID)
    story.submit(cast.colleague, round, {SOLD: [bid("-99.6", BILLION)]})

    conflict = bidder.submit(round, review)

    assert conflict.status_code == 409
    assert "Colleague changed this lot" in conflict.text
    assert "<del>−99.600 × 1,000,000,000</del>" in conflict.text
    bidder.submit(round, conflict)
    assert standing(round) == STORED


def test_expired_session_keeps_the_bid_and_takes_it_after_signing_in(cast, bidder, round):
    review = bidder.review(round, A_BID)
    Session.objects.all().delete()

    kept = bidder.submit(round, review)
    assert "Your bids were not submitted" in kept.text
    to_review = f"/rounds/{round.code}/review/"
    wrong = bidder.send(kept, to_review, username=cast.bidder.email, password="wrong")
    assert "Your bids were not submitted" in wrong.text
    again = bidder.send(
        wrong, to_review, username=cast.bidder.email, password=PASSWORD, code=code_of(cast.bidder)
    )
    assert not Submission.objects.exists()
    bidder.submit(round, again)

    assert standing(round) == STORED


def test_stale_csrf_token_keeps_the_whole_desk(bidder, round):
    kept = bidder.review(round, A_BID, csrfmiddlewaretoken="x" * 64)
    assert kept.status_code == 403
    assert "Your bids were not submitted" in kept.text

    bidder.submit(round, bidder.send(kept, f"/rounds/{round.code}/review/"))

    assert Submission.objects.get().lots == STORED


def test_forged_form_submits_nothing(bidder, round):
    page = bidder.submit(round, bidder.review(round, A_BID), csrfmiddlewaretoken="x" * 64)

    assert page.status_code == 403
    assert not Submission.objects.exists()


def test_another_row_can_be_had_without_scripts(bidder, round):
    desk = bidder.get(round.get_absolute_url())

    page = bidder.post(f"/rounds/{round.code}/edit/", bidder.typed(desk, A_BID) | {"more": SOLD})

    assert page.text.count(f'name="lot" value="{SOLD}"') == 2
    assert 'value="10億"' in page.text


def test_observer_sees_the_bids_and_cannot_send_any(story, cast, reader, round):
    story.submit(cast.bidder, round, {SOLD: [bid("-99.51", BILLION)]})
    observer = reader(cast.observer)

    desk = observer.get(round.get_absolute_url())

    assert 'value="-99.510"' in desk.text
    assert "Review and submit" not in desk.text
    assert (
        observer.review(round, {SMALL: {"amount": "-98", "face": "1億"}}, desk).status_code == 403
    )


def test_portfolio_is_hidden_until_accepted_and_each_look_is_recorded(story, bidder):
    round = story.second_stage(undertaken=False)
    notice = bidder.get(round.get_absolute_url())
    assert SOLD not in notice.text
    assert bidder.get(f"/rounds/{round.code}/lots.csv").status_code == 403

    assert SOLD in bidder.send(notice, f"/rounds/{round.code}/undertake/").text
    bidder.get(f"/rounds/{round.code}/lots.xlsx")

    views = Entry.objects.filter(kind="portfolio.viewed").order_by("id")
    assert [each.data["through"] for each in views] == ["page", "download"]


def test_reserve_is_on_no_page_or_file_of_a_firm(story, bidder):
    round = story.second_stage(
        lots=[LotPlan(SOLD, [SOLD], reserve_per_100=bid("-99.123", 0).amount_per_100)]
    )
    review = bidder.review(round, A_BID)
    seen = [
        review,
        bidder.submit(round, review),
        *(bidder.get(f"/rounds/{round.code}/{name}") for name in ("", "lots.csv", "bid-sheet.csv")),
    ]
    story.finish(round)
    seen.append(bidder.get(round.get_absolute_url()))

    assert all(SOLD in page.text and "99.123" not in page.text for page in seen)
