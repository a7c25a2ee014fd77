"""What a bond counts for as collateral. The bands and their haircuts are our assumption."""

from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from bonds.rules.money import cash_yen

BANDS_END_AT_YEARS = (1, 10, 20)


def haircut_percent(years_left: Fraction, haircuts_percent: Sequence[Decimal]) -> Decimal:
    """A bond with exactly a band's years left is still in that band."""
    return haircuts_percent[bisect_left(BANDS_END_AT_YEARS, years_left)]


def after_haircut_yen(reference_yen: int, percent: Decimal) -> int:
    """Cut to the yen, so that nothing counts for more than it should."""
    return cash_yen(reference_yen, 100 - percent)
