"""A firm's margin if its bids filled, on the review page and in the API's review."""

from uuid import uuid4

import pytest
from django.db import connection

from auctions import margin_if_filled
from bonds.pricing import business_calendar
from journal import clock
from participants.models import Account
from tests.access.rollback import Rollback
from tests.auctions.story import BILLION, BOUGHT, PRICES, SOLD, bid
from tests.margin.runs.house import MILLION, PARAMETERS, House

ROW = {"lot": SOLD, "amount": "-99.5", "price": "", "rate": "", "face": str(BILLION)}
LOTS = {"lots": {SOLD: [{"amount_per_100": "-99.5", "face": str(BILLION)}]}}


@pytest.fixture
def round(story):
    return story.second_stage()


@pytest.fixture
def house(round, cast):
    """Each bill has a factor of 1% and nothing offsets, so its risk is 1% of its value."""
    house = House(business_calendar().on_or_after(clock.today()))
    bills = {"factors": dict.fromkeys(PRICES, "1"), "categories": dict.fromkeys(PRICES, "0-2Y")}
    house.set_parameters("risk", PARAMETERS["risk"] | bills)
    house.set_parameters("spreads", {"spreads": dict.fromkeys(PRICES, "0.0001")})
    house.set_parameters("repo", {"percent": "0.0001"})
    house.deposit(cast.firm, 4 * MILLION, moved_at=clock.now())
    return house


def reviewed(client, round, query=""):
    path = f"/api/v1/rounds/{round.code}/review/{query}"
    return client.post(path, LOTS, "application/json").json()["margin"]


def thousands(margin):
    names = ("now_yen", "then_yen", "deposited_yen", "shortfall_yen")
    return [int(margin[name]) // 1000 for name in names]


def test_it_counts_standing_bids_and_sets_each_account_against_its_own_deposit(
    house, round, story, cast, reader
):
    client = reader(cast.bidder)
    assert thousands(reviewed(client, round)) == [0, 9_950, 4_000, 5_950]

    story.submit(cast.colleague, round, {BOUGHT: [bid("99.2", BILLION)]})
    second = Account.objects.create(firm=cast.firm, code="0012-2")
    house.deposit(second, 100 * MILLION, moved_at=clock.now())
    assert thousands(reviewed(client, round)) == [0, 19_870, 104_000, 15_870]
    assert reviewed(client, round, "?margin=false") is None


def test_the_page_asks_for_it_afterwards_or_by_a_button_and_stores_nothing(
    house, round, cast, reader
):
    client, path, form = reader(cast.bidder), round.get_absolute_url(), {"id": uuid4(), **ROW}
    page = client.post(path + "review/", form).text
    assert f'hx-post="{path}margin/"' in page
    assert page.index('id="submit"') < page.index('name="margin"')
    assert "¥9,950," not in page
    assert "¥9,950," in client.post(path + "review/", form | {"margin": ""}).text
    with Rollback().afterwards() as stored:
        assert "¥9,950," in client.post(path + "margin/", form).text
    assert not stored

    call = form | {"firm": "0012", "caller": "Example Caller", "margin": ""}
    telephoned = reader(cast.staff).post(path + "review/", call).text
    assert ("Read it back" in telephoned, 'id="margin"' in telephoned) == (True, False)


def test_it_says_why_it_cannot_be_told(round, cast, reader):
    margin = reviewed(reader(cast.bidder), round)
    assert (margin["then_yen"], margin["shortfall_yen"]) == (None, None)
    assert "no_repo_factor" in [each["code"] for each in margin["faults"]]


def test_a_failure_or_a_slow_query_in_it_stops_no_review_and_is_not_logged(
    round, cast, reader, monkeypatch, caplog
):
    def stall(firm, legs):
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_sleep(30)")

    monkeypatch.setattr(margin_if_filled, "what_if", stall)
    monkeypatch.setattr(margin_if_filled, "_LONGEST_QUERY", "50ms")
    client = reader(cast.bidder)

    assert [each["code"] for each in reviewed(client, round)["faults"]] == ["margin_unknown"]
    assert not caplog.records
    sent = client.post(round.get_absolute_url() + "submit/", {"id": uuid4(), **ROW})
    assert sent.url.endswith("/receipts/1/")
