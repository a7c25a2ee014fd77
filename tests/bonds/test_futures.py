from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal

import pytest

from bonds.rules import futures
from bonds.rules.calendar import Calendar
from bonds.rules.futures import Fill, Terms, Timetable
from sheets.faults import Refused

HOURS = time(9), time(11), time(12, 30), time(15), time(15, 30), time(18)
TERMS = Terms(*HOURS, True, Decimal(2), Decimal(3), 90_000)
TIMETABLE = Timetable(TERMS, Calendar())
PRICES = {date(2025, 6, 9): Decimal(140), date(2025, 6, 10): Decimal(140)}


def at(text):
    return datetime.fromisoformat(f"{text}+09:00")


def outcome(work):
    try:
        return str(work())
    except Refused as refusal:
        return refusal.codes[0]


def dated(moment, timetable=TIMETABLE):
    return outcome(lambda: timetable.session_at(at(moment), "at").trading_day)


@pytest.mark.parametrize(
    ("moment", "expected"),
    [
        ("2025-06-13 08:59:59", "out_of_hours"),
        ("2025-06-13 09:00", "2025-06-13"),
        ("2025-06-13 11:30", "out_of_hours"),
        ("2025-06-13 15:00", "2025-06-13"),
        ("2025-06-13 15:20", "out_of_hours"),  # orders are taken, but nothing trades
        ("2025-06-13 15:30", "2025-06-16"),  # a Friday evening
        ("2025-06-13 18:00", "2025-06-16"),
        ("2025-06-13 18:00:01", "out_of_hours"),
        ("2025-06-14 10:00", "out_of_hours"),
        ("2025-07-18 16:00", "2025-07-22"),  # before Marine Day
        ("2025-12-29 16:00", "2025-12-30"),
        ("2025-12-30 10:00", "2025-12-30"),
        ("2025-12-30 13:00", "out_of_hours"),
        ("2025-12-30 16:00", "out_of_hours"),
        ("2026-01-05 09:00", "2026-01-05"),
        ("2026-01-05 16:00", "out_of_hours"),
        ("2026-01-06 16:00", "2026-01-07"),
    ],
)
def test_trading_day(moment, expected):
    assert dated(moment) == expected


def test_without_half_days_the_years_last_evening_belongs_to_january():
    timetable = Timetable(replace(TERMS, has_half_days=False), Calendar())

    assert dated("2025-12-30 16:00", timetable) == "2026-01-05"


def test_evening_skips_a_special_closure():
    timetable = Timetable(TERMS, Calendar(frozenset([date(2025, 6, 16)])))

    assert dated("2025-06-13 16:00", timetable) == "2025-06-17"


@pytest.mark.parametrize(
    ("reached", "moment", "price", "expected"),
    [
        (None, "10 10:00", "142.00", "2025-06-10"),
        (None, "10 10:00", "142.01", "beyond_limit"),
        (None, "10 10:00", "137.99", "beyond_limit"),
        (None, "10 10:00", "140.005", "off_tick"),
        (None, "12 10:00", "140.00", "no_base_price"),
        ("10 10:00", "10 09:59", "137.99", "beyond_limit"),
        ("10 10:00", "10 10:14", "138.00", "halted"),
        ("10 10:00", "10 10:15", "137.00", "2025-06-10"),
        ("10 10:00", "10 14:00", "136.99", "beyond_limit"),
        ("10 10:00", "10 16:00", "137.99", "beyond_limit"),  # the next trading day
        ("10 10:34:59", "10 10:55", "137.00", "2025-06-10"),
        ("10 10:35", "10 10:40", "138.00", "2025-06-10"),  # 25 minutes left, so no halt
        ("10 10:35", "10 10:55", "137.99", "beyond_limit"),
        ("10 10:35", "10 12:30", "137.00", "2025-06-10"),
        ("09 17:50", "10 09:00", "143.00", "2025-06-10"),
    ],
)
def test_limit_in_force(reached, moment, price, expected):
    halts = [futures.halt(TIMETABLE, at(f"2025-06-{reached}"), None)] if reached else []
    fill = at(f"2025-06-{moment}"), Decimal(price)

    assert outcome(lambda: futures.date_fill(*fill, TIMETABLE, PRICES, halts)) == expected


@pytest.mark.parametrize(
    ("reached", "resumed", "code"),
    [
        ("2025-06-10 14:35", None, "too_late_to_widen"),
        ("2025-12-30 10:40", None, "too_late_to_widen"),
        ("2025-06-10 10:00", "2025-06-10 10:14", "halt_length"),
        ("2025-06-10 10:00", "2025-06-10 16:00", "halt_length"),
        ("2025-06-10 10:40", "2025-06-10 10:55", "too_late_to_halt"),
    ],
)
def test_impossible_halt_is_refused(reached, resumed, code):
    assert outcome(lambda: futures.halt(TIMETABLE, at(reached), resumed and at(resumed))) == code


@pytest.mark.parametrize(
    ("bpv_yen", "contracts"),
    [(0, 0), (900_000, -10), (-900_000, 10), (135_000, -1), (135_001, -2), (-45_000, 0)],
)
def test_contracts_that_flatten(bpv_yen, contracts):
    assert futures.contracts_to_flatten(bpv_yen, 90_000) == contracts


def test_missing_price_is_unknown_and_never_zero():
    fills = [Fill(date(2025, 6, 9), 2, Decimal("139.90"))]
    prices = {date(2025, 6, 9): Decimal(140), date(2025, 6, 11): Decimal("139.50")}

    days = futures.variations(fills, prices, Calendar(), date(2025, 6, 12))

    assert [(each.gain_yen, each.to_date_yen) for each in days] == [
        (200_000, 200_000),
        (None, None),
        (None, -800_000),
        (None, None),
    ]
    assert futures.gain_yen(fills, prices) == -800_000
