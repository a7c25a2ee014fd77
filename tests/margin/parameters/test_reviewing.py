from datetime import date
from decimal import Decimal

import pytest

from bonds.models import Curve, Price
from doors.wording import message
from journal.models import Entry
from margin.parameters import in_force, parameters_of, sets_in_force, why_missing
from margin.services import loaded_factors, repo_factors, spreads
from margin.services.reviewing import review
from sheets.faults import Forbidden, Refused
from sheets.loaded import Loaded
from tests.margin.parameters import plain_model
from tests.margin.parameters.plain_model import LAST_DAY, wandering_curves

NEXT_DAY = date(2026, 7, 1)
STRESS_DAYS = [date(2024, 8, 5), date(2025, 4, 7)]
SPREADS = """as_of,participant,issue,spread
2026-06-01,12,10Y-901,0.5
2026-06-01,0034,10Y-901,9
2026-06-01,0056,10Y-901,0.25
2026-06-01,0012,IL-901,0.1
2026-06-01,0034,IL-901,0.15
"""


def test_review_applies_on_the_next_business_day_only(issues, curves):
    review(LAST_DAY)

    risk = in_force(NEXT_DAY).risk
    expected = plain_model.factor(2.4, 10, wandering_curves(), STRESS_DAYS)
    assert risk.factors_percent == {"10Y-901": Decimal(f"{expected:.4f}")}
    assert risk.categories == {"10Y-901": "7-10Y", "IL-901": "IL", "FRN-901": "FRN"}
    assert [each.name for each in in_force(NEXT_DAY).scenarios][5:] == [
        *("PC3-", "2024-08-05", "2025-04-07")
    ]
    assert in_force(LAST_DAY).risk is in_force(date(2026, 7, 2)).risk is None
    assert message(why_missing(date(2026, 7, 2), "factor", "10Y-901")) == (
        "10Y-901 has no risk factor: the review of 2026-07-01 has not been made. Review now."
    )


def test_later_data_changes_nothing_and_a_correction_is_a_new_row(issues, curves):
    day = date(2026, 6, 24)
    review(day)
    kept = sets_in_force(date(2026, 6, 25))
    Curve.objects.filter(day__gt=day).update(yields={"10": "9"})
    loaded_factors.load(b"issue,as_of,factor\nIL-901,2026-06-25,2")
    assert review(day) == []

    loaded_factors.load(b"issue,as_of,factor\nIL-901,2026-06-24,1.5\nFRN-901,2026-05-23,1")

    assert [each.kind for each in review(day)] == ["risk"]
    factors = in_force(date(2026, 6, 25)).risk.factors_percent
    assert factors["IL-901"] == Decimal("1.5")
    assert "FRN-901" not in factors  # 32 days old
    assert "IL-901" not in parameters_of(kept).risk.factors_percent
    assert Entry.objects.filter(kind="parameters.reviewed").count() == 3


def test_linked_bond_takes_its_factor_from_its_prices_and_index_ratio(issues, curves):
    prices = {day: 100 + curve[5] for day, curve in wandering_curves().items()}
    Price.objects.bulk_create(
        Price(
            issue=issues["IL-901"],
            day=day,
            clean_price=price,
            index_ratio="1.002" if day == LAST_DAY else "1",
        )
        for day, price in prices.items()
    )
    Price.objects.create(issue=issues["FRN-901"], day=LAST_DAY, clean_price=100)

    review(LAST_DAY)

    expected = plain_model.level(prices, STRESS_DAYS) + Decimal("0.2")
    assert in_force(NEXT_DAY).risk.factors_percent["IL-901"] == round(expected, 4)
    assert message(why_missing(NEXT_DAY, "factor", issues["FRN-901"])).startswith(
        "FRN-901 has no risk factor: its prices cover 1 days, and 1,253 are needed."
    )


@pytest.mark.parametrize(
    ("latest", "code"), [("2026-06-29", "short_history"), ("2026-06-26", "stale_history")]
)
def test_short_or_stale_curves_give_nothing_and_say_why(issues, latest, code):
    Curve.objects.create(day=latest, yields={"10": "2"})

    review(LAST_DAY)

    assert in_force(NEXT_DAY).risk is in_force(NEXT_DAY).scenarios is None
    assert why_missing(NEXT_DAY, "scenarios").code == code
    assert why_missing(NEXT_DAY, "factor", "10Y-901").code == code
    assert "10Y-901" in message(why_missing(NEXT_DAY, "factor", "10Y-901"))


def test_repo_factor_lasts_from_the_5th_until_the_next_is_due(db):
    repo_factors.load(b"as_of,factor\n2026-05-01,0.2%\n2026-06-01,0.3")

    review(date(2026, 6, 4))

    days = [date(2026, 6, 4), date(2026, 6, 5), date(2026, 7, 3), date(2026, 7, 6)]
    assert [in_force(day).repo_factor_percent for day in days] == [
        *(Decimal("0.2"), Decimal("0.3"), Decimal("0.3"), None)
    ]
    assert "2026-07" in message(why_missing(days[-1], "repo"))


def test_spread_is_the_median_of_each_firms_latest_and_firms_are_told(cast, issues, today_is):
    today_is(date(2026, 6, 12))
    assert spreads.load(SPREADS.encode()) == Loaded(added=5)
    assert spreads.load(SPREADS.replace(",0.5", ",0.75").encode()) == Loaded(0, 1, 4)

    review(date(2026, 6, 12))

    assert in_force(date(2026, 6, 12)).spreads == in_force(date(2026, 9, 15)).spreads == {}
    assert in_force(LAST_DAY).spreads == {"10Y-901": Decimal("0.75"), "IL-901": Decimal("0.125")}
    assert message(why_missing(LAST_DAY, "spread", "FRN-901")).startswith("FRN-901 has no ref")
    assert cast.rival.notices.get().words["en"]["body"] == "The new figures apply from 2026-06-15."


@pytest.mark.parametrize(
    ("loader", "good", "bad", "faults"),
    [
        (
            repo_factors,
            "as_of,factor\n2026-06-01,1",
            ["2026-05-02,1", "2026-04-01,0", "2026-03-01,0.12345", "2026-06-01,2"],
            ["not_a_review_day", "out_of_range", "too_many_decimals", "contradiction"],
        ),
        (
            loaded_factors,
            "issue,as_of,factor\nIL-901,2026-06-01,1",
            ["10Y-901,2026-06-01,1", "IL-901,2026-07-01,1", "IL-9,2026-06-01,1"],
            ["follows_curve", "in_the_future", "unknown_issue"],
        ),
        (
            spreads,
            "as_of,participant,issue,spread\n2026-06-01,0012,IL-901,1",
            ["2026-05-01,0012,IL-901,1", "2026-06-01,7,IL-901,1", "2026-06-01,0034,IL-901,-1"],
            ["not_a_review_day", "unknown_participant", "out_of_range"],
        ),
    ],
)
def test_faulty_file_is_refused_by_row_and_stores_nothing(
    cast, issues, today_is, loader, good, bad, faults
):
    with pytest.raises(Refused) as refusal:
        loader.load("\n".join([good, *bad]).encode())

    assert [(each.row, each.code) for each in refusal.value.faults] == list(enumerate(faults, 3))
    assert loader.load(good.encode()) == Loaded(added=1)


def test_only_staff_review_and_only_business_days(cast):
    with pytest.raises(Forbidden):
        review(LAST_DAY, by=cast.auditor)
    with pytest.raises(Refused, match="closed_day"):
        review(date(2026, 6, 28))
