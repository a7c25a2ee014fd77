import pytest

from margin.services.waterfalls import change_waterfall
from tests.auctions.loss.conftest import with_funds
from tests.auctions.loss.steps import spend
from tests.auctions.story import BILLION, BOUGHT, SMALL, SOLD, bid
from tests.browser.test_whole_default import approve, propose


@pytest.mark.long
def test_default_with_an_unfilled_lot_ends_in_a_tear_up_and_statements(story, cast, visit):
    funded = with_funds(story)
    change_waterfall(by=cast.staff, has_duty_to_bid=True)
    funded.owe(cast.rival_firm, SMALL, -BILLION, 980_000_000)
    round = funded.second_stage(is_drill=True)
    funded.submit(cast.rival, round, {BOUGHT: [bid("99.3", 2 * BILLION)]})
    staff, approver, bidder = visit(cast.staff), visit(cast.approver), visit(cast.bidder)

    bidder.go(round.get_absolute_url()).type_bid(SOLD, amount="-99.4", face="100億")
    bidder.sees_text("¥800,000,000 short of ¥10,800,000,000")
    bidder.check_page("desk-with-a-duty")
    bidder.type_bid(SOLD, face="120億")
    bidder.press("Review and submit")
    assert [row.split()[0] for row in bidder.rows("Shortfall by lot")] == [BOUGHT, SMALL]
    bidder.check_page("review-with-a-duty")
    bidder.press("Submit")
    funded.move_close(round, 1)
    bidder.press("See the results")

    # The house gets 11,928 − 1,986 + 980 of the ¥10,951m that it was owed, and so loses ¥29m.
    spend(funded, round.default, 20_450 - 29)
    staff.go("/defaults/D1/").press("Leftovers")
    staff.press("Preview a tear-up")
    propose(staff, "Propose the tear-up")
    approve(approver)
    staff.go("/defaults/D1/").press("End the default")
    staff.sees_text("20,450,000,000")
    propose(staff, "Propose ending the default")
    approve(approver)

    bidder.go("/statements/").press(f"D1 {cast.firm}")
    bidder.sees_text("¥2,400,000,000")
    staff.go("/statements/").press(f"D1 {cast.failing_firm}")
    staff.sees("Statement for the defaulter's estate")
    staff.sees_text("¥6,450,000,000")
