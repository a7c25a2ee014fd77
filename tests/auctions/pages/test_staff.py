from datetime import timedelta

import pytest

from auctions.models import Default, Intervention, Proposal, RuleSettings, Submission, TelephonedBid
from bonds.models import Price
from participants.models import Firm
from tests.auctions.story import ADVICE, BILLION, BOUGHT, SMALL, SOLD, bid


@pytest.fixture
def staff(reader, cast):
    return reader(cast.staff)


def act(reader, path, **fields):
    return reader.send(reader.get(path), path, **fields)


def test_declaring_needs_a_choice_between_real_and_drill(story, cast, staff):
    page = act(staff, "/defaults/new/", firm=cast.failing_firm.code, reason="A missed call.")

    assert "This field is required" in page.text
    assert not Default.objects.exists()


def test_checklist_names_all_that_blocks_an_announcement(story, cast, staff):
    story.add_issue("TB-9", None, days=200)
    story.owe(cast.failing_firm, "TB-9", BILLION, -BILLION)
    Price.objects.filter(issue__code=SOLD).update(day=story.today - timedelta(days=30))
    Firm.objects.update(is_suspended=True)

    page = staff.get(story.declare().get_absolute_url()).text

    assert page.count(">Blocks<") == 3
    for words in ("TB-9 has no price", f"The oldest is {SOLD}", "No firm can be invited"):
        assert words in page


def test_lots_are_cut_by_maturity_and_typing_is_kept(story, cast, staff):
    story.add_issue("10Y-1", "100", days=3000, coupon=1)
    story.owe(cast.failing_firm, "10Y-1", BILLION, -BILLION)
    path = f"{story.declare().get_absolute_url()}announce/1/"

    cut = act(staff, path, cut="bands", advice=ADVICE)
    assert ADVICE in cut.text
    assert not Proposal.objects.exists()
    staff.send(cut, path, advice=ADVICE, **{"reserve:7-10Y": "▲9億"})

    lots = Proposal.objects.get().plan["lots"]
    assert [(lot["code"], lot["lines"], lot["reserve_yen"]) for lot in lots] == [
        ("0-2Y", [SOLD, BOUGHT, SMALL], None),
        ("7-10Y", ["10Y-1"], "-900000000"),
    ]


def test_reserve_does_not_pass_unseen_to_a_lot_of_other_lines(story, staff):
    path = f"{story.declare().get_absolute_url()}announce/1/"

    page = act(staff, path, advice=ADVICE, **{"reserve:ALL": "-100億", f"lot:{SMALL}": "B"})

    assert "The lots have changed" in page.text
    assert not Proposal.objects.exists()


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"closes_at": "11:30"}, "is not a date and time"),
        ({"closes_at": "2020-01-06 11:30"}, "Check the date"),
        ({"reserve:ALL": "a lot"}, "Lot ALL: “a lot” is not a number"),
        ({f"lot:{SMALL}": ""}, f"Line {SMALL} is in no lot"),
    ],
)
def test_faulty_announcement_says_why_and_stores_nothing(story, staff, fields, words):
    page = act(staff, f"{story.declare().get_absolute_url()}announce/1/", advice=ADVICE, **fields)

    assert words in page.text
    assert ADVICE in page.text
    assert not Proposal.objects.exists()


def test_proposer_is_offered_no_way_to_approve_and_is_refused(story, staff):
    page = act(staff, f"{story.declare().get_absolute_url()}announce/1/", advice=ADVICE)

    assert 'value="approve"' not in page.text
    assert (
        staff.send(page, Proposal.objects.get().get_absolute_url(), verdict="approve").status_code
        == 403
    )


def test_extension_is_made_at_once_and_its_advice_is_asked_for_afterwards(story, staff):
    round = story.second_stage()
    before = round.closes_at

    act(staff, f"/rounds/{round.code}/change/extend/", reason="A network fault.")

    round.refresh_from_db()
    assert round.closes_at > before
    assert "advice is not yet recorded" in staff.get(round.default.get_absolute_url()).text
    act(staff, f"/interventions/{Intervention.objects.get().id}/advice/", advice=ADVICE)
    assert "advice is not yet recorded" not in staff.get(round.default.get_absolute_url()).text


def test_held_round_stays_sealed_until_it_is_released(story, cast, staff):
    round = story.second_stage()
    story.submit(cast.bidder, round, {SOLD: [bid("-99.517", BILLION)]})
    story.hold(round)
    assert "99.517" not in staff.get(round.get_absolute_url()).text
    assert staff.get(f"/rounds/{round.code}/lots/{SOLD}/").status_code == 403

    page = act(staff, f"/rounds/{round.code}/change/release/", reason="No firm was shut out.")

    assert "−99.517" in page.text


def test_cancelling_waits_for_a_second_person(story, cast, reader, staff):
    round = story.second_stage()
    act(staff, f"/rounds/{round.code}/change/cancel/", reason="A wrong price.", advice=ADVICE)
    assert "Open for bids" in staff.get(round.get_absolute_url()).text

    act(reader(cast.approver), Proposal.objects.first().get_absolute_url(), verdict="approve")

    assert "Cancelled" in reader(cast.bidder).get(round.get_absolute_url()).text


def test_telephoned_bid_is_seen_by_two_people_and_marked_for_the_firm(story, cast, reader, staff):
    round = story.second_stage()
    story.submit(cast.bidder, round, {SMALL: [bid("-98.123", BILLION)]})
    desk = staff.get(f"/rounds/{round.code}/telephone/")
    assert "98.123" not in desk.text
    typed = {SOLD: {"price": "99.517", "face": "10億"}, SMALL: {"amount": "取消"}}
    assert "give the caller" in staff.review(round, typed, desk).text

    staff.submit(round, staff.review(round, typed, desk, firm="0012", caller="The head dealer"))

    path, checker = TelephonedBid.objects.get().get_absolute_url(), reader(cast.approver)
    assert "99.517" not in checker.get(path).text
    assert "−99.517" in act(checker, path, verdict="take").text
    assert Submission.objects.count() == 1
    act(checker, path, verdict="submit")
    assert "99.517" not in reader(cast.other_staff).get(path).text
    receipt = reader(cast.bidder).get(f"/rounds/{round.code}/receipts/2/").text
    for words in ("Telephoned", "The head dealer", "−99.517", "All bids withdrawn"):
        assert words in receipt


def test_lot_page_explains_a_tie(story, cast, staff):
    round = story.second_stage()
    for person in (cast.bidder, cast.rival):
        story.submit(person, round, {SMALL: [bid("-98", BILLION)]})
    story.submit(cast.third, round, {SMALL: [bid("-97.9", BILLION)]})
    story.finish(round)

    page = staff.get(f"/rounds/{round.code}/lots/{SMALL}/").text

    assert page.count("<code title=") == 2
    assert (
        page.index(">Filled<") < page.index("Lost the draw") < page.index("Lost to a lower amount")
    )


def test_settings_are_changed_by_staff_and_only_read_by_auditors(cast, reader, staff):
    assert "from 1 to 50" in act(staff, "/settings/", bids_per_lot="0").text
    assert act(reader(cast.auditor), "/settings/", bids_per_lot="5").status_code == 403

    act(staff, "/settings/", bids_per_lot="５")

    assert RuleSettings.current().bids_per_lot == 5
