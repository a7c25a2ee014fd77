from datetime import date
from decimal import Decimal

import pytest

from bonds.models import Price
from margin import explaining, requirements
from margin.services import overriding, periods
from sheets.faults import Refused
from tests.margin.runs.house import DAY, MILLION, PARAMETERS, TEN, at, margin_of

BILLION = 1000 * MILLION


def price_at(percent, years):
    """By discounting each coupon, which the code under test does not do."""
    discount = 1 / (1 + percent / 200)
    return sum(1.825 * discount**n for n in range(1, 2 * years + 1)) + 100 * discount ** (2 * years)


def share_of(run, firm):
    return run.fund.shares.get(firm=firm)


def in_force(firm):
    return requirements.fund_by_firm()[firm.pk].requirement_yen


def test_stress_loss_is_the_worst_move_with_fails_and_funding(worked, cast):
    share = share_of(worked.run(), cast.firm)
    loss = 20_010_000 * (price_at(2.65, 5) - 100) - 10_001_000 * (price_at(2.65, 10) - 100)
    assert (share.scenario, share.curve_loss_yen) == ("down", pytest.approx(loss, abs=1))
    # 2,001m at 3% and 1,000m at 1%, each for 5 days of 365.
    assert share.fail_charge_yen == pytest.approx(822_328.8, abs=1)
    assert share.funding_yen == pytest.approx(136_986.3, abs=1)
    assert share.stress_yen == share.curve_loss_yen + share.fail_charge_yen + share.funding_yen


def test_inflation_linked_bond_is_indexed_and_hedges_nothing(house, cast):
    linked = house.issues["IL-901"] = house.add_issue("IL-901", DAY, 10)
    Price.objects.create(issue=linked, day=DAY, clean_price=100, index_ratio=Decimal("1.1"))
    risk = {"factors": {"IL-901": "20", TEN: "3"}, "categories": {"IL-901": "IL", TEN: "7-10Y"}}
    house.set_parameters("risk", PARAMETERS["risk"] | risk)
    house.set_parameters("spreads", {"spreads": {"IL-901": "0.2", TEN: "0.5"}})
    house.owe(cast.firm, "IL-901", -BILLION, DAY)
    house.owe(cast.firm, TEN, BILLION, DAY)
    run = house.run()
    margin = margin_of(run, cast.firm)
    assert (margin.replacement_yen, margin.impact_yen) == (250 * MILLION, 2_366_032)
    loss = 220 * MILLION + 10 * MILLION * (100 - price_at(4.65, 10))
    assert share_of(run, cast.firm).curve_loss_yen == pytest.approx(loss, abs=1)


def test_excess_is_over_the_smaller_of_margin_and_the_deposit_at_7(house, cast):
    for firm in (cast.firm, cast.rival_firm):
        house.owe(firm, TEN, BILLION)
    house.deposit(cast.firm, BILLION)
    house.deposit(cast.rival_firm, MILLION)
    house.deposit(cast.rival_firm, BILLION, at(DAY, 7, 1))
    run = house.run()
    ample, short = share_of(run, cast.firm), share_of(run, cast.rival_firm)
    assert ample.stress_yen - ample.excess_yen == 30_003_000 + 10_001 + 366_032
    assert short.stress_yen - short.excess_yen == MILLION


def test_drivers_rank_affiliates_as_one_and_open_to_the_issue(house, cast):
    sizes = {cast.firm: 4, cast.rival_firm: 5, cast.failing_firm: 3, cast.affiliate_firm: 3}
    for firm, billions in sizes.items():
        house.owe(firm, TEN, billions * BILLION)
    drivers = explaining.fund_drivers(house.run().fund)
    ranked = [[share.firm.code for share in each.shares] for each in drivers.ranking]
    assert ranked == [["0098", "0099"], ["0034"], ["0012"], ["0056"]]
    assert drivers.fund.size_yen == sum(each.excess_yen for each in drivers.ranking[:2])
    first = explaining.stress_of(drivers.ranking[0].shares[0])
    assert first.issues == [(TEN, 3_000_300_000, first.share.curve_loss_yen)]
    assert in_force(cast.third_firm) == 10 * MILLION


def test_stopped_fund_lowers_nothing_and_is_left_out_of_the_mean(house, cast):
    house.owe(cast.firm, TEN, 10 * BILLION)
    first = house.run().fund
    house.open(date(2025, 6, 5))
    house.owe(cast.firm, TEN, BILLION)
    house.set_parameters("repo", {})
    stopped = house.run().fund
    assert [each.code for each in stopped.faults] == ["margin_stopped"]
    assert explaining.fund_drivers(stopped).ranking == []
    assert in_force(cast.firm) == first.size_yen
    house.open(date(2025, 6, 6))
    assert house.run().fund.size_yen == -(-first.top_two_yen // 2)


def test_deposit_that_cannot_be_valued_stops_the_fund(house, cast):
    house.deposit(cast.firm, BILLION, issue=house.add_issue("FRN-901", DAY, 3))
    assert [each.code for each in house.run().fund.faults] == ["deposit_unvalued"]


@pytest.mark.parametrize("is_drill", [False, True])
def test_only_a_real_defaulter_is_left_out(house, cast, is_drill):
    house.owe(cast.failing_firm, TEN, BILLION)
    periods.admit(
        code="D1",
        firm=cast.failing_firm,
        is_drill=is_drill,
        by=cast.staff,
        at=at(house.day_before, 17),
    )
    fund = house.run().fund
    assert fund.shares.filter(firm=cast.failing_firm).exists() == is_drill
    assert (fund.size_yen > 0) == is_drill


def test_override_outlasts_runs_until_it_is_lifted(house, cast):
    house.run()
    overriding.override(by=cast.staff, firm=cast.firm, requirement_yen=BILLION, reason="A merger.")
    house.open(house.tomorrow)
    house.run()
    assert (in_force(cast.firm), in_force(cast.rival_firm)) == (BILLION, 10 * MILLION)
    assert "A merger." in cast.bidder.notices.get(event__startswith="fund-override").body
    overriding.lift(by=cast.staff, firm=cast.firm, reason="It is complete.")
    assert in_force(cast.firm) == 10 * MILLION
    with pytest.raises(Refused, match="no_override"):
        overriding.lift(by=cast.staff, firm=cast.firm, reason="Again.")


def test_override_needs_staff_a_reason_and_an_amount(cast):
    usual = {"by": cast.staff, "firm": cast.firm, "requirement_yen": 1, "reason": "A merger."}
    for change, code in [
        ({"by": cast.bidder}, "wrong_role"),
        ({"reason": ""}, "missing"),
        ({"requirement_yen": -1}, "out_of_range"),
    ]:
        with pytest.raises(Refused, match=code):
            overriding.override(**usual | change)
    assert requirements.fund_by_firm() == {}
