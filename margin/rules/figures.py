"""The figures that a house may set. Only the fund's minimum and its 120 days are published."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal


@dataclass(frozen=True)
class Figures:
    # By the day on which each move ends.
    stress_days: tuple[date, ...] = (
        date(1998, 12, 24),
        date(1999, 2, 2),
        date(2003, 8, 20),
        date(2016, 8, 2),
        date(2024, 8, 5),
        date(2025, 4, 7),
    )
    stale_after_days: int = 1  # business days, for prices, curves and obligations
    loaded_factor_lasts_days: int = 31  # calendar days
    highest_offset_ratio: Decimal = Decimal("0.95")
    floor_percent: Decimal = Decimal(10)  # of the gross replacement cost
    average_of_highest: int = 20
    average_over_days: int = 120
    highest_emergency_multiplier: Decimal = Decimal(2)
    # Percent off a bond with up to 1, 10 and 20 years left, and beyond.
    haircuts_percent: tuple[Decimal, ...] = (Decimal(1), Decimal(2), Decimal(4), Decimal(8))
    call_grace_minutes: int = 60  # the least time that a late call leaves
    fail_charge_percent: Decimal = Decimal(3)  # a year
    funding_percent: Decimal = Decimal(1)  # a year
    stress_period_days: int = 5
    least_fund_yen: int = 10_000_000
