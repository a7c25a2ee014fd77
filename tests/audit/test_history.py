import csv
import io
from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from auctions import books
from auctions.audit import exports
from auctions.audit.history import History, HistoryFilter
from auctions.models import Stage
from auctions.plans import LotPlan
from auctions.services import telephoning
from auctions.services.bidding import Draft
from doors.figures import instant
from tests.api.caller import Caller
from tests.auctions.pages import conftest as pages
from tests.auctions.story import BILLION, BOUGHT, FAIR_YEN, SMALL, SOLD, bid

reader = pages.reader

PAGE, ROUTE = "/defaults/D1/bid-history/", "defaults/D1/bid-history/"
TICK = timedelta(microseconds=1)


def history(person, round, /, **wanted):
    return History(person, round.default, HistoryFilter(**wanted))


def told(rows):
    return [(row.sent.firm, row.lot, row.amount_per_100, row.state, row.ended_by) for row in rows]


@pytest.fixture
def round(story, cast):
    """One firm bids, changes a lot and withdraws another. Its rival telephones."""
    round = story.second_stage(is_drill=True)
    lots = {SOLD: [bid("-99.511", BILLION), bid("-99.4", BILLION)], BOUGHT: [bid("99.3", BILLION)]}
    story.submit(cast.bidder, round, lots)
    story.submit(cast.colleague, round, {SOLD: [bid("-99.52", BILLION)]}, seen=1)
    story.submit(cast.bidder, round, {BOUGHT: []}, seen=2)
    draft = Draft(uuid4(), {SOLD: [bid("-99.6", BILLION)]})
    call = telephoning.enter(
        by=cast.staff, round=round, firm=cast.rival_firm, caller="The dealer", draft=draft
    )
    telephoning.take(by=cast.approver, bid=call)
    telephoning.confirm(by=cast.approver, bid=call)
    return round


def test_every_bid_stays_with_what_ended_it_and_when(story, cast, round):
    rows = list(history(cast.auditor, story.finish(round)))

    assert told(rows) == [
        ("0012", SOLD, Decimal("-99.511"), "replaced", 2),
        ("0012", SOLD, Decimal("-99.4"), "replaced", 2),
        ("0012", BOUGHT, Decimal("99.3"), "withdrawn", 3),
        ("0012", SOLD, Decimal("-99.52"), "standing", None),
        ("0012", BOUGHT, None, "withdrawal", None),
        ("0034", SOLD, Decimal("-99.6"), "standing", None),
    ]
    assert rows[0].ended_at == rows[3].sent.received_at
    assert rows[2].ended_at == rows[4].sent.received_at


def test_page_strikes_through_ended_bids_and_marks_telephoned_ones(story, cast, round, reader):
    story.finish(round)

    page = reader(cast.auditor).get(PAGE).text

    assert "<del>−99.511</del>" in page
    assert "<del>−99.520</del>" not in page
    assert "by submission no. 3" in page
    assert "The dealer, entered by Staff, checked by approver@example.test" in page
    assert f'href="/rounds/D1-R2/lots/{SOLD}/"' in page


def test_book_at_each_instant_is_what_the_tally_would_have_counted_then(story, cast, round):
    story.finish(round)

    for sent in round.submissions.all():
        for at in (sent.received_at - TICK, sent.received_at):
            then = books.second_stage_books(round.submissions.filter(received_at__lte=at))
            expected = [
                (lot, each.amount_per_100, firm)
                for lot, book in then.items()
                for firm, bids in book.items()
                for each in bids
            ]
            rows = history(cast.auditor, round, at=at)
            assert [(r.lot, r.amount_per_100, r.sent.firm) for r in rows] == sorted(expected)


def test_time_on_the_page_can_be_given_back_for_the_book_then(story, cast, round, reader):
    at = instant(story.finish(round).submissions.first().received_at)

    page = reader(cast.auditor).get(PAGE, {"at": at}).text

    assert f"This is the book as it stood at {at}." in page
    assert ("−99.511" in page, "−99.520" in page, "<del>" in page) == (True, False, False)


def test_filter_by_person_or_time_does_not_revive_a_replaced_bid(story, cast, round):
    story.finish(round)
    second = round.submissions.all()[1].received_at

    def states(**wanted):
        return [row.state for row in history(cast.auditor, round, **wanted)]

    assert states(person=cast.bidder.email, lot=SOLD) == ["replaced"] * 2
    assert states(before=second) == ["replaced", "replaced", "withdrawn"]
    assert states(since=second, firm="0012") == ["standing", "withdrawal"]
    assert states(person=cast.approver.email) == ["standing"]
    assert states(state="withdrawn") == ["withdrawn"]
    assert states(round="D1-R1") == []


def test_sealed_round_shows_only_who_submitted_and_when(cast, round, reader):
    auditor, api = reader(cast.auditor), Caller(cast.auditor)

    rows = api.get(ROUTE).rows

    assert [(row["firm"], row["position"], row["state"]) for row in rows] == [
        *(("0012", position, "sealed") for position in (1, 2, 3)),
        ("0034", 1, "sealed"),
    ]
    table = auditor.get(PAGE).text.partition("<table")[2]
    for text in (table, auditor.get("/defaults/D1/bid-history.csv").text, str(rows)):
        assert "0034" in text
        assert not any(sealed in text for sealed in ("99.511", SOLD, BOUGHT, str(BILLION)))


def test_no_filter_tells_anything_of_a_sealed_bid(cast, round):
    asked = [{"lot": SOLD}, {"lot": SMALL}, {"state": "withdrawal"}, {"state": "replaced"}]

    assert [len(history(cast.auditor, round, **wanted)) for wanted in asked] == [0] * 4
    assert len(history(cast.auditor, round, at=round.closes_at)) == 4
    assert len(history(cast.rival, round)) == 0


def test_cancelled_round_opens_to_auditors_alone_once_the_default_ends(story, cast, round):
    story.cancel(round)
    assert {row.state for row in history(cast.auditor, round)} == {"sealed"}

    story.end(round.default)

    assert {row.state for row in history(cast.staff, round)} == {"sealed"}
    last = list(history(cast.auditor, round))[-1]
    assert (last.lot, last.state, last.ended_at) == (SOLD, "cancelled", round.cancelled_at)


def test_bids_of_a_firm_that_defaults_are_void_from_that_instant(story, cast, round):
    story.declare(cast.rival_firm)
    story.finish(round)
    voided_at = round.invitations.get(firm=cast.rival_firm).voided_at

    (row,) = history(cast.auditor, round, firm="0034")

    assert (row.state, row.ended_at) == ("voided", voided_at)
    assert len(history(cast.auditor, round, firm="0034", at=voided_at - TICK)) == 1
    assert len(history(cast.auditor, round, firm="0034", at=voided_at)) == 0


def test_first_stage_bid_confirmed_before_its_firm_defaults_still_stands(story, cast):
    lots = (LotPlan("A", (SOLD,)), LotPlan("B", (BOUGHT, SMALL)))
    round = story.announce(story.declare(), Stage.FIRST, lots=lots)
    story.submit(cast.bidder, round, {"A": -11_940_000_000, "B": FAIR_YEN + 11_940_000_000})
    story.confirm(story.finish(round), ["A"])
    story.declare(cast.firm)

    assert [(row.lot, row.amount_yen, row.state) for row in history(cast.auditor, round)] == [
        ("A", -11_940_000_000, "standing"),
        ("B", 1_004_000_000, "voided"),
    ]


def test_pages_join_up_to_the_whole_and_the_file_holds_the_same(story, cast, round, reader):
    story.finish(round)
    api = Caller(cast.auditor)

    shown = [api.get(f"{ROUTE}?page_size=4&page={number}").rows for number in (1, 2)]
    file = reader(cast.auditor).get("/defaults/D1/bid-history.csv")

    assert shown[0] + shown[1] == api.get(ROUTE).rows
    rows = list(csv.DictReader(io.StringIO(file.content.decode("utf-8-sig"))))
    assert [row["amount_per_100"] or None for row in rows] == [
        row["amount_per_100"] for row in shown[0] + shown[1]
    ]
    assert (rows[2]["state"], rows[2]["ended_by_submission"]) == ("Withdrawn", "3")
    assert {row["drill"] for row in rows} == {"DRILL"}


def test_history_too_long_for_a_workbook_is_refused_not_cut_short(cast, round, monkeypatch):
    monkeypatch.setattr(exports, "MOST_IN_A_SHEET", 3)

    answer = Caller(cast.auditor).get("defaults/D1/bid-history.xlsx")

    assert answer.refusal == (400, "too_many_rows")


def test_queries_do_not_grow_with_the_bids(story, cast, round, reader):
    story.finish(round)
    auditor = reader(cast.auditor)
    auditor.get(PAGE)

    def queries(path, **query):
        with CaptureQueriesContext(connection) as made:
            assert auditor.get(path, query).status_code == 200
        return len(made)

    assert queries(PAGE) == queries(PAGE, firm="0034")
    assert queries("/defaults/D1/timeline/") == queries(
        "/defaults/D1/timeline/", kind="lots.passed"
    )


def test_empty_history_says_why_and_an_unknown_lot_is_refused(story, cast, reader):
    story.first_stage()
    auditor = reader(cast.auditor)

    assert "Nobody has bid in this default yet." in auditor.get(PAGE).text
    assert "There is no “10Y-1” to filter by here." in auditor.get(PAGE, {"lot": "10Y-1"}).text
