from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from auctions.rules.timing import Phase, Times, close_on_resuming, noticed_too_late, phase

OPENS, CLOSES = datetime(2026, 6, 2, 0, 0, tzinfo=UTC), datetime(2026, 6, 2, 2, 30, tzinfo=UTC)
TIMES = Times(OPENS, CLOSES)
INSTANT, MINUTE = timedelta(microseconds=1), timedelta(minutes=1)


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        (OPENS - INSTANT, Phase.SCHEDULED),
        (OPENS, Phase.OPEN),
        (CLOSES - INSTANT, Phase.OPEN),
        (CLOSES, Phase.CLOSED),
    ],
)
def test_round_is_open_from_its_opening_until_just_before_its_close(now, expected):
    assert phase(TIMES, now) is expected


def test_suspended_round_does_not_close():
    assert phase(replace(TIMES, suspended_at=OPENS), CLOSES + MINUTE) is Phase.SUSPENDED


def test_resumed_round_closes_at_the_later_of_its_old_time_and_ten_minutes_on():
    assert close_on_resuming(CLOSES, OPENS, 10 * MINUTE) == CLOSES
    assert close_on_resuming(CLOSES, CLOSES - MINUTE, 10 * MINUTE) == CLOSES + 9 * MINUTE


def test_close_is_noticed_too_late_only_after_sixty_seconds():
    assert not noticed_too_late(CLOSES, CLOSES + MINUTE, MINUTE)
    assert noticed_too_late(CLOSES, CLOSES + MINUTE + INSTANT, MINUTE)
