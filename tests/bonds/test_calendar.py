from datetime import date, timedelta

import pytest

from bonds.rules.calendar import Calendar


@pytest.mark.parametrize(
    ("day", "next_day"),
    [
        (date(2019, 4, 26), date(2019, 5, 7)),
        (date(2021, 7, 21), date(2021, 7, 26)),
        (date(2025, 12, 30), date(2026, 1, 5)),
        (date(2026, 9, 18), date(2026, 9, 24)),
    ],
)
def test_bank_closures_and_moved_holidays_are_skipped(day, next_day):
    assert Calendar().after(day) == next_day
    assert Calendar().before(next_day) == day


def test_special_closure_is_skipped():
    calendar = Calendar(frozenset([date(2026, 6, 3)]))
    assert calendar.after(date(2026, 6, 2)) == date(2026, 6, 4)


def test_business_days_are_those_on_which_the_ministry_published_a_curve(public_data):
    lines = (public_data / "jgbcme_all.csv").read_text("cp932").splitlines()[2:]
    published = [date(*map(int, line.split(",")[0].split("/"))) for line in lines]
    first, last = date(2000, 1, 1), date(2026, 6, 30)
    days = (first + timedelta(count) for count in range((last - first).days + 1))
    business_days = list(filter(Calendar().is_open, days))
    assert len(business_days) == 6491
    assert business_days == [day for day in published if first <= day <= last]
