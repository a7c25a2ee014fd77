"""A bidder reads its margin and sees what a bid would add, and staff check the run."""

import pytest

from bonds.pricing import business_calendar
from journal import clock
from margin.rules.schedule import current_slot
from tests.auctions.story import SOLD
from tests.margin.runs.house import MILLION, TEN, House


@pytest.mark.parametrize("language", [pytest.param("en", marks=pytest.mark.long), "ja"])
def test_margin_from_a_firms_page_to_the_fund(story, cast, visit, language):
    round = story.second_stage(is_drill=True)
    house = House(current_slot(clock.now(), business_calendar()).day)
    house.snapshot = story.snapshot if story.today == house.day else house.snapshot
    house.owe(cast.firm, TEN, 1000 * MILLION)
    run = house.run()
    required = run.margins.get(account__firm=cast.firm).requirement_yen
    bidder = visit(cast.bidder, language)

    bidder.press("Margin")
    bidder.check_page("margin")
    bidder.go(f"/margin/runs/{run.pk}/accounts/0012-1/").sees_text(f"{required:,}")
    assert bidder.rows("By issue")[0].startswith(f"{TEN} 7-10Y +1,000,000,000")
    bidder.go(round.get_absolute_url()).type_bid(SOLD, amount="-99.5", face="10億")
    bidder.press("Review and submit")
    bidder.sees("Your margin if all were to fill cannot be told.")  # bills have no factor here
    bidder.press("Submit")
    bidder.sees("Submitted. This is your receipt.")

    staff = visit(cast.staff, language)
    staff.go(run.get_absolute_url()).press("Check that it reproduces")
    staff.sees("Worked again from the inputs that it kept, every figure is the same to the yen.")
    staff.press("Requirements")
    staff.check_page("margin-of-all")
