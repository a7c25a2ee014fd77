from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError

from bonds.models import Issue
from bonds.services import issues
from sheets.loaded import Loaded

pytestmark = pytest.mark.django_db

HEADING = "issue,coupon,maturity,issue_date,isin,coupon_day\n"
ISIN, OTHER_ISIN = "JP1103821S45", "JP1103811S13"


def load(*rows):
    return issues.load((HEADING + "\n".join(rows)).encode())


def isins():
    return dict(Issue.objects.exclude(isin="").values_list("code", "isin"))


def test_changed_row_is_a_correction():
    assert load("10Y-1,2.4,2036-03-20", "10Y-2,1,2036-03-20") == Loaded(added=2)
    again = load("10Y-1,2.400,2036-03-20", "000020067,1.1,2036-03-20", "10Y-3,1,2036-03-20")
    assert again == Loaded(added=1, changed=1, unchanged=1)
    assert Issue.objects.get(code="10Y-2").coupon == Decimal("1.1")


def test_value_left_out_stays_as_stored(listed):
    assert load("10Y-382,,2036-03-20") == Loaded(unchanged=1)
    assert isins() == {"10Y-382": ISIN}


def test_stored_issue_can_be_corrected_by_its_isin(listed):
    assert load(f"{ISIN},2.5,2036-03-20") == Loaded(changed=1)


def test_repeated_row_counts_once():
    assert load("10Y-1,2.4,2036-03-20", "10Y-1,2.4,2036-03-20") == Loaded(added=1)


def test_every_fault_is_listed_and_nothing_is_stored(faults_of):
    rows = [
        f"10Y-1,2.4,2036-03-20,,{ISIN}",
        "10Y-1,2.5,2036-03-20",
        "7Y-1,1,2036-03-20",
        "10Y-2,,2036-03-20",
        "10Y-3,240,2036-03-20,2036-03-20,JP1103281S40,32",
        "TB-1,1,2026-12-21",
        "10Y-4,1.2345,2036-03-20",
        f"10Y-5,1,2036-03-20,,{ISIN}",
    ]
    assert faults_of(issues, HEADING + "\n".join(rows)) == [
        (3, "issue", "contradiction"),
        (4, "issue", "bad_issue"),
        (5, "coupon", "missing"),
        (6, "coupon", "bad_coupon"),
        (6, "maturity", "bad_maturity"),
        (6, "coupon_day", "bad_day"),
        (6, "isin", "bad_isin"),
        (7, "coupon", "bad_coupon"),
        (8, "coupon", "too_many_decimals"),
        (9, "isin", "isin_taken"),
    ]
    assert not Issue.objects.exists()


def test_isin_of_a_stored_issue_is_refused_for_another(listed, faults_of):
    text = f"{HEADING}10Y-1,1,2036-03-20,,{ISIN}"
    assert faults_of(issues, text) == [(2, "isin", "isin_taken")]


def test_one_file_can_swap_two_isins():
    load(f"10Y-1,1,2036-03-20,,{ISIN}", f"10Y-2,1,2036-03-20,,{OTHER_ISIN}")
    swap = load(f"10Y-1,1,2036-03-20,,{OTHER_ISIN}", f"10Y-2,1,2036-03-20,,{ISIN}")
    assert swap == Loaded(changed=2)
    assert isins() == {"10Y-1": OTHER_ISIN, "10Y-2": ISIN}


def test_face_unit_follows_the_kind(listed):
    units = {issue.code: issue.unit for issue in Issue.objects.all()}
    assert (units["10Y-382"], units["IL-30"]) == (50_000, 100_000)


@pytest.mark.parametrize(
    "change", [{"number": 1}, {"coupon": -1}, {"coupon_day": 0}, {"issued_on": date(2040, 1, 1)}]
)
def test_database_refuses_an_impossible_issue(listed, change):
    with pytest.raises(IntegrityError):
        Issue.objects.filter(code="10Y-382").update(**change)


def test_ministry_workbook_loads_as_published(public_data, django_assert_max_num_queries):
    content = (public_data / "jgb_historical_data.xls").read_bytes()
    with django_assert_max_num_queries(5):
        loaded = issues.load(content)
    [note] = loaded.notes
    assert note.params == {"sheets": "6年債, 4年債, 割3年"}
    assert loaded.added == 1745
    assert issues.load(content) == Loaded(unchanged=1745, notes=loaded.notes)

    stored = Issue.objects.in_bulk(field_name="code")
    reopened = stored["10Y-382"]
    assert (reopened.coupon, reopened.issued_on) == (Decimal("2.4"), date(2026, 4, 3))
    assert stored["IL-30"].coupon == Decimal("0.005")
    assert stored["GX5Y-5"].matures_on == date(2031, 3, 20)
    assert stored["TB-443"].bond.is_bill
    assert stored["FRN-48"].coupon is None
    assert Issue.objects.get(kind="30Y", matures_on=date(2032, 11, 22)).coupon_day == 20
    assert stored["2Y-486"].coupon_day is None
