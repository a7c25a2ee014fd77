import csv
import io
from datetime import timedelta
from uuid import uuid4

import pytest
from python_calamine import CalamineWorkbook

from auctions.audit.timeline import Timeline, house_since
from auctions.services import intervening, telephoning, viewing
from auctions.services.bidding import Draft
from auctions.services.settings import change_settings
from journal import services as journal
from participants.services.people import change_person
from sheets.faults import Refused
from tests.api.caller import Caller
from tests.auctions.pages import conftest as pages
from tests.auctions.story import ADVICE, BILLION, FAIR_YEN, SOLD, bid

reader = pages.reader

PAGE, ROUTE = "/defaults/D1/timeline/", "defaults/D1/timeline/"


def facts(event):
    return {each.label: each.text for each in event.facts}


def last(person, default, kind):
    default.refresh_from_db()
    return [each for each in Timeline.of(person, default) if each.kind == kind][-1]


def test_timeline_tells_a_default_in_order_with_who_for_whom_and_on_what_advice(story, cast):
    round = story.first_stage(undertaken=False)
    viewing.undertake(by=cast.bidder, round=round)
    viewing.view_lots(by=cast.observer, round=round, through="download")
    sent = story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    change_settings(by=cast.staff, bids_per_lot=5)
    story.finish(round)
    with pytest.raises(Refused):
        story.submit(cast.colleague, round, {"ALL": FAIR_YEN})

    events = list(Timeline.of(cast.auditor, round.default))

    assert [(each.actor_name, each.kind, each.firm, each.advice) for each in events] == [
        ("Staff", "default.declared", "0098", ""),
        ("Staff", "period.started", None, ""),
        ("Staff", "proposal.made", None, ADVICE),
        ("Approver", "proposal.approved", None, ADVICE),
        ("Approver", "round.announced", None, ""),
        ("Bidder", "confidentiality.accepted", "0012", ""),
        ("Observer", "portfolio.viewed", "0012", ""),
        ("Bidder", "submission.received", "0012", ""),
        ("Staff", "settings.changed", None, ""),
        ("The system", "round.closed", None, ""),
        ("The system", "round.tallied", None, ""),
        ("Colleague", "submission.refused", "0012", ""),
    ]
    assert facts(events[6]) == {"How": "As a download"}
    assert events[7].at == sent.received_at
    assert facts(events[8]) == {"Changes": "Bids per firm and lot 10 → 5"}
    assert facts(events[11]) == {"Reason": "It arrived after the close"}


def test_nothing_of_a_bid_shows_until_its_round_is_tallied(story, cast, reader):
    round = story.second_stage()
    sent = story.submit(cast.bidder, round, {SOLD: [bid("-99.517", BILLION)]})
    auditor, api = reader(cast.auditor), Caller(cast.auditor)

    def everything():
        file = auditor.get("/defaults/D1/timeline.csv")
        return [auditor.get(PAGE).text, file.text, str(api.get(ROUTE).rows)]

    for text in everything():
        assert "Sent a submission" in text
        for sealed in (sent.digest, str(sent.uuid), "99.517", SOLD, round.secret):
            assert sealed not in text
    story.finish(round)
    assert all(sent.digest in text for text in everything())


def test_cancelled_rounds_digests_open_to_auditors_alone_once_the_default_ends(story, cast):
    round = story.first_stage(is_drill=True)
    sent = story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    story.cancel(round)
    assert facts(last(cast.auditor, round.default, "submission.received")) == {}

    story.end(round.default)

    assert facts(last(cast.staff, round.default, "submission.received")) == {}
    assert facts(last(cast.auditor, round.default, "submission.received")) == {
        "Digest": sent.digest
    }


def test_entry_of_an_unknown_kind_is_listed_without_its_data(story, cast, reader):
    default = story.declare()
    journal.record(default.code, "novel.kind", cast.staff, amount="987654", advice="Unvetted")

    page = reader(cast.auditor).get(PAGE, {"kind": "novel.kind"}).text

    assert "Made an entry of another kind (novel.kind)" in page
    assert "987654" not in page
    assert "Unvetted" not in page


def test_house_entries_run_from_the_business_day_before_until_the_end(story, cast):
    default = story.declare(is_drill=True)
    since = house_since(default)
    for name, at in (("early", since - timedelta(microseconds=1)), ("in time", since)):
        head = journal.lock(journal.HOUSE)
        journal.append(head, "load.loaded", cast.staff, at=at, data={"name": name})
    journal.record("D10", "load.loaded", cast.staff, name="another default's")
    story.end(default)
    journal.record(journal.HOUSE, "load.loaded", cast.staff, name="late")
    default.refresh_from_db()

    events = Timeline.of(cast.auditor, default)

    assert [facts(each)["File"] for each in events if each.kind == "load.loaded"] == ["in time"]


def test_advice_recorded_later_is_shown_beside_its_change(story, cast):
    round = story.first_stage()
    change = intervening.suspend(by=cast.staff, round=round, reason="A fault.")
    assert last(cast.auditor, round.default, "round.suspended").advised == "not_yet"

    intervening.record_advice(by=cast.approver, intervention=change, advice=ADVICE)

    event = last(cast.auditor, round.default, "round.suspended")
    assert (event.advice, event.advised) == (ADVICE, "afterwards")


def test_act_stays_with_its_person_when_their_address_passes_to_another(story, cast):
    default, address = story.declare(), cast.staff.email
    change_person(by=cast.administrator, person=cast.staff, email="moved@example.test")
    change_person(by=cast.administrator, person=cast.approver, email=address)

    assert last(cast.auditor, default, "default.declared").actor_name == "Staff"


def test_each_filter_narrows_the_timeline(story, cast):
    round = story.second_stage()
    first = story.submit(cast.bidder, round, {SOLD: [bid("-99.5", BILLION)]})
    draft = Draft(uuid4(), {SOLD: [bid("-99.5", BILLION)]})
    call = telephoning.enter(
        by=cast.staff, round=round, firm=cast.rival_firm, caller="The dealer", draft=draft
    )
    telephoning.take(by=cast.other_staff, bid=call)
    second = telephoning.confirm(by=cast.other_staff, bid=call)
    api = Caller(cast.auditor)

    def kinds(query):
        return [row["kind"] for row in api.get(f"{ROUTE}?{query}").rows]

    telephoned = ["telephoned.entered", "telephoned.taken", "submission.received"]
    since, before = (f"{each.received_at:%Y-%m-%dT%H:%M:%S.%fZ}" for each in (first, second))
    assert kinds("kind=lots.passed") == ["lots.passed"]
    assert kinds("round=D1-R2")[:3] == ["proposal.made", "proposal.approved", "round.announced"]
    assert kinds("firm=0034") == ["confidentiality.accepted", *telephoned]
    assert kinds("person=other-staff@example.test") == telephoned[1:]
    assert kinds(f"since={since}&before={before}") == ["submission.received", *telephoned[:2]]


def test_firm_whose_code_reads_as_a_number_is_found(story, cast):
    cast.failing_firm.code = "1234"
    cast.failing_firm.save()
    story.declare()

    rows = Caller(cast.auditor).get(f"{ROUTE}?firm=1234").rows

    assert [row["kind"] for row in rows] == ["default.declared"]


def test_bad_filter_is_refused_by_name_and_lists_nothing(story, cast, reader):
    story.declare()
    auditor, api = reader(cast.auditor), Caller(cast.auditor)

    for query, words in (
        ({"firm": "12"}, "There is no “12” to filter by here."),
        ({"since": "noon"}, "“noon” is not a date and time."),
        ({"since": "2026-07-02", "before": "2026-07-01"}, "The end must follow the start."),
    ):
        for path in (PAGE, "/defaults/D1/timeline.csv"):
            page = auditor.get(path, query)
            assert (page.status_code, words in page.text) == (400, True)
            assert "<table" not in page.text
    assert api.get(f"{ROUTE}?round=D9-R1").errors == [{"code": "not_a_choice", "field": "round"}]


def test_page_shows_a_hundred_entries_and_a_drills_files_hold_all(story, cast, reader):
    round = story.first_stage(is_drill=True)
    for _ in range(101):
        viewing.view_lots(by=cast.bidder, round=round, through="api")
    auditor, views = reader(cast.auditor), {"kind": "portfolio.viewed"}

    assert auditor.get(PAGE, views).text.count("Through the API") == 100
    assert auditor.get(PAGE, views | {"page": 2}).text.count("Through the API") == 1
    file = auditor.get("/defaults/D1/timeline.csv", views)
    rows = list(csv.DictReader(io.StringIO(file.content.decode("utf-8-sig"))))
    assert "DRILL-D1-timeline.csv" in file["Content-Disposition"]
    assert [(row["details"], row["drill"]) for row in rows] == [
        ("How: Through the API", "DRILL")
    ] * 101
    book = auditor.get("/defaults/D1/timeline.xlsx", views).content
    assert CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_index(0).height == 102


def test_what_people_typed_stays_text(story, cast, reader):
    round = story.first_stage()
    intervening.suspend(by=cast.staff, round=round, reason="<b>Down</b>", advice="=1+1")
    auditor = reader(cast.auditor)

    assert "&lt;b&gt;Down&lt;/b&gt;" in auditor.get(PAGE).text
    assert ",'=1+1," in auditor.get("/defaults/D1/timeline.csv").text


def test_only_auditors_and_staff_read_the_audit_pages(story, cast, reader):
    story.finish(story.first_stage())
    paths = ["timeline/", "timeline.csv", "bid-history/", "bid-history.xlsx", "report/"]

    for person, on_pages, in_api in (
        (cast.staff, 200, 200),
        (cast.bidder, 403, 404),
        (cast.administrator, 403, 404),
    ):
        browser, api = reader(person), Caller(person)
        assert {browser.get(f"/defaults/D1/{path}").status_code for path in paths} == {on_pages}
        assert {api.get(f"defaults/D1/{path}").status for path in paths} == {in_api}
