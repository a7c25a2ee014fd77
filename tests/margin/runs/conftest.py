from datetime import date

import pytest

from tests.margin.runs.house import FIVE, MILLION, TEN, house

__all__ = ["house"]


@pytest.fixture
def worked(house, cast):
    """The account that docs/margin.md works through."""
    house.owe(cast.firm, TEN, 1000 * MILLION, date(2025, 6, 5))
    house.owe(cast.firm, FIVE, -2000 * MILLION, date(2025, 6, 9))
    house.pay(cast.firm, 3 * MILLION, date(2025, 5, 30))
    house.pay(cast.firm, 1 * MILLION, date(2025, 6, 2))
    return house
