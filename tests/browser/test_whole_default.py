import pytest
from playwright.sync_api import expect

from auctions.models import Round, Trade
from tests.auctions.story import ADVICE, BILLION, BOUGHT, SMALL, SOLD


def approve(approver):
    approver.go("/proposals/")
    with approver.page.expect_navigation():
        approver.page.locator("tbody th a").first.click()
    approver.check_page("proposal")
    approver.press("Approve")


def propose(staff, action):
    staff.fill("The committee's advice", ADVICE)
    staff.press(action)
    staff.sees("Waiting for approval")


@pytest.mark.parametrize("language", ["en", pytest.param("ja", marks=pytest.mark.long)])
def test_default_runs_through_both_stages_to_the_right_trades(story, cast, visit, language):
    staff, approver = visit(cast.staff, language), visit(cast.approver, language)
    bidder, rival = visit(cast.bidder, language), visit(cast.rival, language)

    staff.press("Declare a default or a drill")
    staff.page.select_option("[name=firm]", cast.failing_firm.code)
    staff.page.check("[name=is_drill][value=drill]")
    staff.fill("Reason", "It missed a margin call.")
    staff.check_page("declare")
    staff.press("Declare")
    assert [row.split()[0] for row in staff.rows("Portfolio")] == [SOLD, BOUGHT, SMALL]
    staff.check_page("default")

    staff.press("Prepare the first stage")
    for line, lot in {SOLD: "a", BOUGHT: "a", SMALL: "b"}.items():
        staff.page.fill(f"[name='lot:{line}']", lot)
    staff.press("Cut as typed below")
    staff.page.fill("[name='reserve:A']", "▲99億5,000万")
    staff.check_page("announce-first")
    propose(staff, "Propose the announcement")
    approve(approver)

    for visitor, amounts in {
        bidder: ("-9,940,000,000", "-979,000,000"),
        rival: ("-99億4,500万", "-9億7,800万"),
    }.items():
        visitor.go("/").press("Open the round")
        visitor.press("Accept and see the portfolio")
        visitor.type_bid("A", amount=amounts[0])
        visitor.type_bid("B", amount=amounts[1])
        if visitor is bidder:
            visitor.sees("You pay ¥%(yen)s (%(oku)s)", yen="9,940,000,000", oku="99.40億円")
            visitor.check_page("first-stage-desk")
        visitor.submit()

    staff.go("/defaults/D1/").press("Watch the bidding")
    staff.sees("Has bid")
    assert "9,940" not in staff.page.content()
    staff.check_page("watching")
    story.move_close(Round.objects.get(code="D1-R1"), 1)
    staff.sees("Above the reserve")  # the real sweep has tallied it, and the page has followed
    staff.check_page("deciding")
    staff.page.check("[name=lot][value=B]")
    propose(staff, "Propose confirming the chosen lots")
    approve(approver)
    staff.go("/rounds/D1-R1/")
    staff.page.check("[name=lot][value=A]")
    staff.fill("The committee's advice", ADVICE)
    staff.press("Pass the chosen lots to the second stage")
    staff.check_page("passing")
    staff.press("Pass them on")

    staff.press("Prepare the second stage")
    staff.check_page("announce-second")
    propose(staff, "Propose the announcement")
    approve(approver)

    bidder.go("/").press("Open the round")
    bidder.type_bid(SOLD, price="９９．５１", face="70億")
    bidder.page.keyboard.press("Shift+Enter")
    bidder.type_bid(SOLD, 1, amount="-99.4", face="5,000,000,000")
    bidder.type_bid(BOUGHT, amount="99.25", face="5億")
    expect(bidder.cell(SOLD, "amount")).to_have_attribute("placeholder", "−99.510")
    bidder.check_page("desk")
    bidder.press("Review and submit")
    bidder.check_page("review")
    bidder.press("Submit")
    bidder.check_page("receipt")
    rival.go("/").press("Open the round")
    rival.type_bid(SOLD, amount="−99.45", face="30億")
    rival.submit()

    story.move_close(Round.objects.get(code="D1-R2"), 1)
    bidder.press("See the results")
    bidder.check_page("results")
    assert cast.rival_firm.name not in bidder.page.content()
    bidder.press("Trade confirmation")
    bidder.check_page("confirmation")
    assert [row.split()[-4:-2] for row in bidder.rows("Trade confirmation")] == [
        ["5,000,000,000", "−4,975,500,000"],
        ["2,000,000,000", "−1,990,200,000"],
        ["2,000,000,000", "−1,988,000,000"],
        ["500,000,000", "+496,250,000"],
    ]
    assert list(Trade.objects.values_list("line__code", "firm__code", "face", "cash_yen")) == [
        (SMALL, "0012", BILLION, -979_000_000),
        (SOLD, "0012", 7 * BILLION, -6_965_700_000),
        (SOLD, "0034", 3 * BILLION, -2_983_500_000),
        (SOLD, "0012", 2 * BILLION, -1_988_000_000),
        (BOUGHT, "0012", 500_000_000, 496_250_000),
    ]

    staff.go("/rounds/D1-R2/").check_page("house-results")
    staff.press(SOLD)
    staff.check_page("second-stage-lot")
    staff.go("/defaults/D1/").sees("Some face is unfilled. Offer it again.")
    staff.press("Prepare the second stage")
    assert [row.split()[0] for row in staff.rows("Lines")] == [BOUGHT]
    assert "1,500,000,000" in staff.rows("Lines")[0]
