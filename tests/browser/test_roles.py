"""The journeys that a whole default does not take, each in both languages."""

import pytest
from playwright.sync_api import expect

from auctions.models import RuleSettings, Submission
from auctions.services import viewing
from bonds.models import Price
from participants.models import Person
from tests.auctions.story import BILLION, FAIR_YEN, SOLD, bid

pytestmark = pytest.mark.parametrize("language", [pytest.param("en", marks=pytest.mark.long), "ja"])


def test_staff_load_data_change_a_round_and_take_a_telephoned_bid(story, cast, visit, language):
    round = story.second_stage(is_drill=True)
    staff, checker = visit(cast.staff, language), visit(cast.approver, language)
    staff.check_page("defaults")

    for price, words in (
        ("九十九", "Nothing was stored. Correct the faults below, then load the file again."),
        ("99.6", "Load another file"),
    ):
        staff.press("Data")
        staff.page.select_option("[name=kind]", "prices")
        content = f"銘柄,date,price\n{SOLD},{story.today},{price}\n".encode("cp932")
        staff.page.set_input_files(
            "[type=file]", {"name": "prices.csv", "mimeType": "text/csv", "buffer": content}
        )
        staff.press("Load")
        staff.sees(words)
    assert str(Price.objects.get(issue__code=SOLD).clean_price) == "99.600000"
    staff.check_page("load")
    staff.press("Data")
    staff.check_page("loads")

    staff.go(round.get_absolute_url())
    for action in ("Suspend", "Resume", "Extend"):
        staff.press(action)
        staff.fill("Reason", "A network fault.")
        if action == "Extend":
            staff.check_page("extend")
        staff.press(action)
    assert len(staff.rows("Changes by staff")) == 3

    staff.press("Enter a telephoned bid")
    staff.page.select_option("#firm", cast.firm.code)
    staff.fill("Caller's name", "The head dealer")
    staff.type_bid(SOLD, price="99.51", face="10億")
    staff.check_page("telephone")
    staff.press("Review and submit")
    staff.press("Send for checking")
    checker.press("Approvals")
    checker.check_page("approvals")
    checker.press(str(cast.firm))
    checker.press("Check this bid")
    checker.check_page("telephoned")
    checker.press("It is right: submit it")

    assert Submission.objects.get().caller == "The head dealer"


def test_observer_follows_the_bidding_and_can_change_nothing(story, cast, visit, language):
    round = story.second_stage(is_drill=True, undertaken=False)
    observer = visit(cast.observer, language)
    observer.check_page("auctions")
    observer.press("Open the round")
    observer.sees("One of your firm's bidders must accept this before you can see the portfolio.")
    observer.check_page("undertaking")
    viewing.undertake(by=cast.bidder, round=round)
    story.submit(cast.bidder, round, {SOLD: [bid("-99.51", BILLION)]})

    observer.page.reload()

    expect(observer.cell(SOLD, "amount")).to_have_value("-99.510")
    expect(observer.cell(SOLD, "amount")).to_be_disabled()
    observer.go(f"/rounds/{round.code}/receipts/").check_page("receipts")
    observer.go("/notices/").sees("Invitation to bid")
    observer.check_page("notices")


def test_auditor_reads_a_result_and_is_offered_no_action(story, cast, visit, language):
    round = story.first_stage(is_drill=True)
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    story.finish(round)
    auditor = visit(cast.auditor, language)

    for link in ("D1", round.code):
        auditor.press(link)
        expect(auditor.page.locator("main .primary")).to_have_count(0)
    auditor.press("ALL")

    auditor.sees_text("−10,936,000,000")
    auditor.check_page("first-stage-lot")


def test_administrator_adds_a_firm_and_its_bidder_and_changes_a_setting(cast, visit, language):
    administrator = visit(cast.administrator, language, signed_in=False).go("/")
    administrator.check_page("sign-in")
    administrator.sign_in()
    administrator.check_page("firms")
    administrator.press("Add a firm")
    administrator.page.fill("[name=code]", "０１００")
    administrator.page.fill("[name=name]", "見本証券")
    with administrator.page.expect_navigation():
        administrator.page.click("main .primary")
    administrator.check_page("firm")

    administrator.press("People")
    administrator.check_page("people")
    administrator.press("Add a person")
    for name, text in {
        "email": "new@example.test",
        "name": "New bidder",
    }.items():
        administrator.page.fill(f"[name={name}]", text)
    administrator.page.select_option("[name=role]", "bidder")
    administrator.page.select_option("[name=firm]", label="0100 見本証券")
    with administrator.page.expect_navigation():
        administrator.page.click("main .primary")
    administrator.check_page("person")
    assert Person.objects.get(email="new@example.test").firm.code == "0100"

    administrator.press("Rule settings")
    administrator.fill("Bids per firm and lot", "5")
    administrator.press("Save")
    administrator.check_page("settings")
    assert RuleSettings.current().bids_per_lot == 5
    administrator.go("/account/").check_page("account")
