"""An auditor finds its way from a default to why a bid won, in both languages."""

import pytest
from playwright.sync_api import expect

from tests.auctions.story import BILLION, SOLD, bid


@pytest.mark.parametrize("language", [pytest.param("en", marks=pytest.mark.long), "ja"])
def test_auditor_follows_a_default_from_its_timeline_to_its_report(story, cast, visit, language):
    round = story.second_stage(is_drill=True)
    for amount in ("-99.51", "-99.52"):
        story.submit(cast.bidder, round, {SOLD: [bid(amount, BILLION)]})
    story.finish(round)
    auditor = visit(cast.auditor, language)

    auditor.press("D1")
    auditor.press("Timeline")
    auditor.check_page("timeline")
    auditor.page.select_option("[name=kind]", "submission.received")
    auditor.press("Filter")
    assert len(auditor.rows("Timeline")) == 2

    auditor.press("Bid history")
    expect(auditor.page.locator("del").first).to_have_text("−99.510")
    auditor.check_page("bid-history")
    with auditor.page.expect_navigation():
        auditor.page.locator("tbody a[href*='at=']").first.click()
    (standing_then,) = auditor.rows("Bid history")
    assert "−99.510" in standing_then
    auditor.press(SOLD)
    auditor.sees("Face left at its turn")

    auditor.press("Report")
    auditor.sees("Report of a drill")
    auditor.check_page("report")
