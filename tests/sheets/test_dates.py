from datetime import UTC, date, datetime

import pytest

from sheets.dates import parse_date, parse_moment
from sheets.faults import Refused


@pytest.mark.parametrize(
    ("typed", "day"),
    [
        ("平成20.4.1", "2008-04-01"),
        ("令和元年5月1日", "2019-05-01"),
        ("R1.5.1", "2019-05-01"),
        ("H31.4.30", "2019-04-30"),
        ("S49.9.24", "1974-09-24"),
        ("ｒ８．６．３０", "2026-06-30"),
        ("2026/6/30", "2026-06-30"),
        ("2026年6月30日（火）", "2026-06-30"),
        ("20260630", "2026-06-30"),
        ("30-Jun-2026", "2026-06-30"),
        ("June 30, 2026", "2026-06-30"),
        ("2026-06-30 00:00:00", "2026-06-30"),
    ],
)
def test_dates_read_as_people_write_them(typed, day):
    assert parse_date(typed) == date.fromisoformat(day)


@pytest.mark.parametrize(
    "typed",
    ["20.4.1", "01/02/2026", "46203", "2026-02-30", "R1.4.30", "H31.5.1", "2026-06-30 15:00", ""],
)
def test_ambiguous_or_impossible_date_is_refused(typed):
    with pytest.raises(Refused, match="not_a_date"):
        parse_date(typed)


@pytest.mark.parametrize(
    "typed",
    ["2026-06-30 11:30", "2026-06-30T02:30:00Z", "R8.6.30 11:30 AM", "2026年6月30日11時30分"],
)
def test_time_is_in_tokyo_unless_it_names_a_zone(typed):
    assert parse_moment(typed) == datetime(2026, 6, 30, 2, 30, tzinfo=UTC)


@pytest.mark.parametrize("typed", ["2026-06-30 24:00", "2026-06-30 13:00 PM", "11:30"])
def test_impossible_time_is_refused(typed):
    with pytest.raises(Refused, match="not_a_time"):
        parse_moment(typed)
