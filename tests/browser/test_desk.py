import re
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from auctions import books
from auctions.services import intervening
from tests.auctions.story import BILLION, BOUGHT, SMALL, SOLD, bid

PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const options = { clipboardData, bubbles: true, cancelable: true };
  input.dispatchEvent(new ClipboardEvent("paste", options));
}"""


@pytest.fixture
def round(story):
    return story.second_stage(is_drill=True)


@pytest.fixture
def bidder(visit, cast, round):
    return visit(cast.bidder).go(round.get_absolute_url())


def standing(round):
    lots = books.standing(round.submissions.all()).get("0012", {})
    return {
        lot: [(each["amount_per_100"], int(each["face"])) for each in bids]
        for lot, bids in lots.items()
    }


def shown_lots(visitor):
    return visitor.page.locator("tbody[data-lot]:not([hidden]) th").all_text_contents()


def test_keyboard_alone_fills_the_desk_and_the_totals_follow(bidder, round):
    keys = bidder.page.keyboard
    keys.press("/")
    keys.type("tb-2\n")
    for step in (
        "99.25",
        "ArrowRight",
        "ArrowRight",
        "ArrowRight",
        "500000000",
        "Shift+Enter",
        "99.3",
        "Tab",
        "Tab",
        "Tab",
        "100000000",
    ):
        keys.type(step) if step[0].isdigit() else keys.press(step)
    bidder.page.fill("#find", "")
    bidder.cell(BOUGHT, "price").focus()
    keys.press("ArrowUp")
    keys.insert_text("１００．２５")
    bidder.type_bid(SOLD, face="10億")
    bidder.type_bid(SMALL, amount="10²")

    bidder.sees_text("“10²” is not a number.")
    expect(bidder.cell(SOLD, "amount")).to_have_attribute("placeholder", "−100.250")
    expect(bidder.page.locator("#with-typed td").nth(0)).to_have_text("1,000,000,000")
    expect(bidder.page.locator("#with-typed td").nth(1)).to_have_text("600,000,000")
    expect(bidder.page.locator("#with-typed td").nth(2)).to_have_text(
        "You pay ¥406,950,000 (4.06億円)"
    )
    bidder.sees_text("Lots typed, not submitted: 3")
    keys.press("Escape")
    bidder.sees_text("Lots typed, not submitted: 2")
    with bidder.page.expect_navigation():
        keys.press("Control+Enter")
    bidder.press("Submit")

    assert standing(round) == {
        SOLD: [("-100.250", BILLION)],
        BOUGHT: [("99.250", 500_000_000), ("99.300", 100_000_000)],
    }
    bidder.press("Back to the bids")
    expect(bidder.page.locator(".lot-state")).to_have_text(["Submitted", "Submitted", ""])
    bidder.type_bid(SOLD, price="99.5")
    expect(bidder.cell(SOLD, "amount")).to_have_value("")
    expect(bidder.lot(SOLD)).to_contain_text(
        "Submitted: −100.250 × 1,000,000,000", use_inner_text=True
    )


def test_block_from_excel_goes_down_the_rows_shown_or_to_the_lots_it_names(bidder, round):
    bidder.page.get_by_role("button", name="Lot's face").click()
    assert shown_lots(bidder) == [SMALL, BOUGHT, SOLD]
    bidder.page.select_option("#show", "sell")
    assert shown_lots(bidder) == [SMALL, SOLD]

    bidder.cell(SMALL, "price").evaluate(PASTE, "1\t1\r\n2\t2\r\n3\t3\r\n")
    bidder.sees_text("more rows than there is room for")
    bidder.cell(SMALL, "price").evaluate(PASTE, f"{SOLD}\t99\t1億\r\n10Y-1\t99\t1億\r\n")
    bidder.sees_text("there is no lot 10Y-1")
    expect(bidder.page.locator("tbody.typed")).to_have_count(0)
    bidder.cell(SMALL, "price").evaluate(PASTE, "98.01\t100,000,000\r\n99.51\t200,000,000\r\n")
    bidder.cell(SMALL, "amount").evaluate(
        PASTE, f"銘柄\t金額\t額面\n{BOUGHT}\t99.2\t1億\n{BOUGHT}\t99.3\t2億\n"
    )
    bidder.submit()

    assert standing(round) == {
        SMALL: [("-98.010", 100_000_000)],
        SOLD: [("-99.510", 200_000_000)],
        BOUGHT: [("99.200", 100_000_000), ("99.300", 200_000_000)],
    }


def test_news_arrives_without_a_reload_and_typing_stays(story, cast, bidder, round):
    bidder.page.clock.set_fixed_time("2001-01-01")  # the countdown must not care
    bidder.type_bid(SOLD, price="99.51", face="10億")
    countdown, acts = bidder.page.locator(".countdown"), {"by": cast.staff, "round": round}
    expect(countdown).to_have_text(re.compile(r"0:5\d:\d\d"))

    intervening.extend(
        **acts, closes_at=round.closes_at + timedelta(hours=1), reason="<b>A fault</b>"
    )
    bidder.sees_text("<b>A fault</b>")
    expect(countdown).to_have_text(re.compile(r"1:5\d:\d\d"))
    intervening.suspend(**acts, reason="Another fault.")
    bidder.sees("No bid is taken until it resumes. Submitted bids stand.")
    intervening.resume(**acts, reason="It is mended.")

    bidder.page.context.set_offline(True)
    bidder.sees_text("The connection is lost.")
    bidder.page.context.set_offline(False)
    expect(bidder.page.locator("#offline")).to_be_hidden()
    bidder.errors[:] = [
        each for each in bidder.errors if "DISCONNECTED" not in each and "htmx:" not in each
    ]

    story.submit(cast.colleague, round, {SMALL: [bid("-98", BILLION)]})
    bidder.press("Show it, and keep my typing")
    expect(bidder.cell(SMALL, "amount")).to_have_value("-98.000")
    bidder.page.goto(round.get_absolute_url())
    story.move_close(round, 0)
    bidder.sees_text("Awards to your firm: 1. You pay ¥980,000,000")
    expect(bidder.cell(SOLD, "price")).to_have_value("99.51")


def test_typing_survives_a_change_of_language_and_an_expired_session(bidder, round):
    bidder.type_bid(SOLD, price="99.51", face="10億")
    bidder.press("日本語")
    bidder.language = "ja"
    expect(bidder.cell(SOLD, "face")).to_have_value("10億")
    Session.objects.all().delete()
    expect(bidder.page.locator("#signed-out")).to_be_visible()

    bidder.press("Review and submit")
    bidder.sees("Your bids were not submitted")
    bidder.check_page("not-submitted")
    bidder.sign_in()
    bidder.press("Submit")

    assert standing(round) == {SOLD: [("-99.510", BILLION)]}
    bidder.press("Back to the bids")
    expect(bidder.page.locator("tbody.typed")).to_have_count(0)
    bidder.errors[:] = [each for each in bidder.errors if "Code 401" not in each]


def test_bidding_works_with_scripts_off(visit, cast, round):
    bidder = visit(cast.bidder, java_script_enabled=False).go(round.get_absolute_url())
    bidder.type_bid(SOLD, price="99.51", face="10億")
    bidder.press(f"Add a bid {SOLD}")
    bidder.type_bid(SOLD, 1, amount="▲90", face="1億")
    with bidder.page.expect_navigation():
        bidder.page.keyboard.press("Enter")
    bidder.page.check("[name=acknowledged]")
    bidder.press("Submit")

    assert standing(round) == {SOLD: [("-99.510", BILLION), ("-90.000", 100_000_000)]}


def test_downloaded_sheet_is_filled_in_and_uploaded(bidder, round, tmp_path):
    with bidder.page.expect_download() as download:
        bidder.page.get_by_role("link", name="Bid sheet CSV").click()
    heading, first, *others = download.value.path().read_text("utf-8-sig").splitlines()
    filled = tmp_path / download.value.suggested_filename
    filled.write_text(
        "\n".join([heading, first.replace(",,,,,", ",,99.51,,10億,"), *others]), "cp932"
    )

    with bidder.page.expect_navigation():
        bidder.page.set_input_files("[name=sheet]", filled)
    bidder.press("Submit")

    assert standing(round) == {SOLD: [("-99.510", BILLION)]}
