from datetime import date

import pytest

from journal import clock
from margin.what_if import what_if
from participants.models import Account
from tests.margin.runs.house import DAY, FIVE, MILLION, TEN, at

SOLD = (FIVE, date(2025, 6, 9), -2000 * MILLION, 2000 * MILLION)


@pytest.fixture(autouse=True)
def _on_the_day(monkeypatch):
    monkeypatch.setattr(clock, "today", lambda: DAY)


def test_closing_a_leg_leaves_the_rest(worked, cast):
    found = what_if(cast.firm, [(FIVE, SOLD[1], 2000 * MILLION, 0)])
    assert (found.now_yen, found.then_yen) == (20_229_071, 1_333_334 + 30_003_000 + 376_033)


def test_trade_of_today_counts_and_legs_go_to_the_first_account(house, cast):
    second = Account.objects.create(firm=cast.firm, code="0012-2")
    house.pay(second, 0)
    house.owe(second, TEN, 1000 * MILLION, snapshot=None, assumed_at=at(DAY, 9))
    found = what_if(cast.firm, [SOLD])
    assert (found.now_yen, found.change_yen) == (30_379_033, 20_010_000 + 100_050 + 422_654)


def test_leg_that_cannot_be_margined_is_named(worked, cast):
    worked.add_issue("FRN-901", DAY, 3)
    found = what_if(cast.firm, [("FRN-901", worked.tomorrow, MILLION, 0)])
    assert (found.now_yen, found.then_yen, found.change_yen) == (20_229_071, None, None)
    assert (found.faults[0].code, found.faults[0].params["issue"]) == ("no_price", "FRN-901")


def test_house_without_obligations_cannot_tell(cast):
    found = what_if(cast.firm, [SOLD])
    assert (found.now_yen, [each.code for each in found.faults]) == (None, ["no_snapshot"])
