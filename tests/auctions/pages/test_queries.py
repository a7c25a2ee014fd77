from django.db import connection
from django.test.utils import CaptureQueriesContext

from auctions.models import Stage
from auctions.offer import lots_of
from tests.auctions.story import BILLION, FAIR_YEN, bid


def queries_by_page(story, cast, reader):
    """Through one whole drill."""
    staff, bidder, counts = reader(cast.staff), reader(cast.bidder), {}

    def count(name, who, path):
        who.get(path)  # the first look fills the cache of the round's lots
        with CaptureQueriesContext(connection) as queries:
            assert who.get(path).status_code == 200
        counts[name] = len(queries)

    default = story.declare(is_drill=True)
    here = default.get_absolute_url()
    count("default", staff, here)
    count("announce", staff, f"{here}announce/1/")
    first = story.announce(default, Stage.FIRST)
    story.submit(cast.bidder, first, {"ALL": FAIR_YEN}, acknowledged=["ALL"])
    count("first desk", bidder, first.get_absolute_url())
    count("deciding", staff, story.finish(first).get_absolute_url())
    story.pass_on(first)
    second = story.announce(default, Stage.SECOND)
    there, lots = second.get_absolute_url(), lots_of(second)
    story.submit(
        cast.bidder,
        second,
        {code: [bid(round(lot.line.fair_per_100, 3), BILLION)] for code, lot in lots.items()},
    )
    for name, who, path in [
        ("desk", bidder, ""),
        ("receipt", bidder, "receipts/1/"),
        ("sheet", bidder, "bid-sheet.csv"),
        ("watching", staff, ""),
    ]:
        count(name, who, there + path)
    story.finish(second)
    for name, who, path in [
        ("results", bidder, ""),
        ("confirmation", bidder, "confirmation/"),
        ("house", staff, ""),
        ("instructions", staff, "instructions.csv"),
    ]:
        count(name, who, there + path)
    story.end(default)
    return counts


def test_no_page_makes_more_queries_for_more_lots(story, cast, reader):
    queries_by_page(story, cast, reader)  # the first round also stores the rule settings
    with_three = queries_by_page(story, cast, reader)
    for number in range(10, 40):
        story.add_issue(f"5Y-{number}", "100", days=40 * number, coupon=1)
        story.owe(cast.failing_firm, f"5Y-{number}", BILLION, -BILLION)

    assert queries_by_page(story, cast, reader) == with_three
