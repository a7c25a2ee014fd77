from datetime import date
from decimal import Decimal

import pytest

from bonds.models import Issue, Price
from bonds.pricing import Pricer
from bonds.services import curves, prices
from sheets.faults import Refused

pytestmark = pytest.mark.usefixtures("listed")

TODAY, TOMORROW = date(2026, 6, 2), date(2026, 6, 3)
FLAT_CURVES = b"date,10Y\n2026-05-29,1\n2026-06-01,2.4\n2026-06-03,3"


def valuation(code, settles_on=TOMORROW):
    return Pricer(TODAY).valuation(Issue.objects.get(code=code), settles_on)


def load_prices(*rows):
    prices.load("\n".join(["issue,date,price,index_ratio", *rows]).encode())


def test_latest_price_up_to_the_day_comes_before_any_curve():
    curves.load(FLAT_CURVES)
    load_prices("10Y-382,2026-05-28,97", "10Y-382,2026-05-29,98.06", "10Y-382,2026-06-03,99")
    found = valuation("10Y-382")
    assert (str(found.clean_price), found.priced_on) == ("98.060", date(2026, 5, 29))
    assert not found.from_curve
    assert found.value_yen(10_000_000_000) == 9_855_315_060


def test_without_a_price_the_latest_curve_is_used_and_says_so():
    curves.load(FLAT_CURVES)
    found = valuation("10Y-382")
    assert (found.clean_price, found.priced_on, found.from_curve) == (100, date(2026, 6, 1), True)


def test_bill_is_priced_from_the_curve():
    curves.load(FLAT_CURVES)
    assert valuation("TB-1400").clean_price == Decimal("98.694")  # 100 / 1.012 ** (402 / 365)


def test_no_price_at_all_is_an_error_that_names_the_issue():
    with pytest.raises(Refused, match="no_price") as refusal:
        valuation("10Y-382")
    assert refusal.value.faults[0].params["issue"] == "10Y-382"


@pytest.mark.parametrize("code", ["IL-30", "FRN-99"])
def test_curve_does_not_price_floaters_or_inflation_linked_bonds(code):
    curves.load(FLAT_CURVES)
    with pytest.raises(Refused, match="no_price"):
        valuation(code)


def test_inflation_linked_price_needs_its_index_ratio():
    load_prices("IL-30,2026-06-02,101,1.02345")
    assert valuation("IL-30").index_ratio == Decimal("1.02345")
    Price.objects.update(index_ratio=None)
    with pytest.raises(Refused, match="no_price"):
        valuation("IL-30")


def test_floater_with_an_unknown_coupon_is_refused():
    load_prices("FRN-99,2026-06-02,100")
    with pytest.raises(Refused, match="no_coupon"):
        valuation("FRN-99")


def test_matured_issue_is_refused():
    load_prices("TB-1400,2026-06-02,99.5")
    with pytest.raises(Refused, match="matured"):
        valuation("TB-1400", date(2026, 12, 21))


def test_queries_do_not_grow_with_the_issues(django_assert_num_queries):
    curves.load(FLAT_CURVES)
    load_prices("IL-30,2026-06-02,101,1.02", "10Y-382,2026-06-02,98")
    priced = list(Issue.objects.exclude(kind="FRN"))
    with django_assert_num_queries(2):
        pricer = Pricer(TODAY)
        for issue in priced:
            pricer.valuation(issue, TOMORROW)
