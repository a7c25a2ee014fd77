from datetime import date

import pytest

from bonds.rules.calendar import Calendar
from margin.rules.timetable import REPO, RISK, SPREADS


@pytest.mark.parametrize(
    ("timetable", "day", "as_of"),
    [
        (RISK, "2026-06-30", "2026-06-29"),
        (RISK, "2026-05-07", "2026-05-01"),
        (RISK, "2027-01-04", "2026-12-30"),
        (REPO, "2026-06-04", "2026-05-01"),
        (REPO, "2026-06-05", "2026-06-01"),
        (REPO, "2026-05-06", "2026-04-01"),  # the 5th and 6th are holidays
        (REPO, "2026-05-07", "2026-05-01"),
        (REPO, "2027-01-04", "2026-12-01"),
        (SPREADS, "2026-06-12", "2026-03-01"),
        (SPREADS, "2026-06-15", "2026-06-01"),
        (SPREADS, "2026-03-15", "2025-12-01"),  # a Sunday
        (SPREADS, "2026-03-16", "2026-03-01"),
        (SPREADS, "2027-02-26", "2026-12-01"),
        (SPREADS, "2025-09-15", "2025-06-01"),  # Respect for the Aged Day
    ],
)
def test_which_review_applies(timetable, day, as_of):
    assert timetable.in_force(date.fromisoformat(day), Calendar()).isoformat() == as_of


def test_special_closure_moves_each_forward():
    calendar = Calendar(frozenset({date(2026, 6, 5), date(2026, 6, 15)}))

    assert RISK.applies_from(date(2026, 6, 4), calendar) == date(2026, 6, 8)
    assert REPO.applies_from(date(2026, 6, 1), calendar) == date(2026, 6, 8)
    assert SPREADS.applies_from(date(2026, 6, 1), calendar) == date(2026, 6, 16)
