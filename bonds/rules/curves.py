"""Prices from the Ministry of Finance's compound constant-maturity yields."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from bonds.rules.arithmetic import Bond, years_left
from bonds.rules.money import cut

TENORS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 25, 30, 40)


@dataclass(frozen=True)
class YieldCurve:
    day: date
    yields: Mapping[int, Decimal]  # percent, by tenor in years

    def yield_at(self, years: Decimal) -> Decimal:
        """Linear between tenors, and flat beyond the ends."""
        points = sorted(self.yields.items())
        if years <= points[0][0]:
            return points[0][1]
        for (short, short_yield), (long, long_yield) in pairwise(points):
            if years <= long:
                return short_yield + (long_yield - short_yield) * (years - short) / (long - short)
        return points[-1][1]


def curve_price(bond: Bond, settles_on: date, curve: YieldCurve) -> Decimal:
    exact_years = years_left(bond, settles_on)
    years = Decimal(exact_years.numerator) / exact_years.denominator
    return cut(uncut_price(bond.coupon, years, curve.yield_at(years)), 3)


@lru_cache(maxsize=8192)  # a decimal power is slow, and pages value the same lines again and again
def uncut_price(coupon: Decimal, years: Decimal, rate: Decimal) -> Decimal:
    if rate == 0:
        return 100 + coupon * years
    discount = (1 + rate / 200) ** (-2 * years)
    # 100·(c/r)·(1 − v) + 100·v, arranged so that a bond yielding its coupon is exactly 100.
    return 100 + 100 * (coupon / rate - 1) * (1 - discount)
