"""Made-up curves, and the rules worked on them in plain Python, one bond and one day at a time."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import ceil
from random import Random

from bonds.rules.calendar import Calendar
from bonds.rules.curves import TENORS

LAST_DAY = date(2026, 6, 30)


@cache
def wandering_curves(count=1300):
    """The short end crosses zero, and the older days have no 40-year yield."""
    days, random, curves = [LAST_DAY], Random(7), {}
    while len(days) < count:
        days.append(Calendar().before(days[-1]))
    level = slope = 0
    for number, day in enumerate(reversed(days)):
        level += random.randint(-20, 20) - level // 50
        slope += random.randint(-9, 9)
        curves[day] = {
            tenor: Decimal(level + (300 + slope) * tenor // 8 + random.randint(-6, 6)).scaleb(-3)
            for tenor in TENORS[: -1 if number < 200 else None]
        }
    return curves


def yield_at(curve, years):
    short = max((tenor for tenor in curve if tenor <= years), default=min(curve))
    long = min((tenor for tenor in curve if tenor >= years), default=max(curve))
    part = (years - short) / (long - short) if long != short else 0
    return float(curve[short]) * (1 - part) + float(curve[long]) * part


def price(coupon, years, curve):
    rate = yield_at(curve, years)
    if abs(rate) < 1e-9:
        return 100 + coupon * years
    v = (1 + rate / 200) ** (-2 * years)
    return 100 * coupon / rate * (1 - v) + 100 * v


def level(prices, stress_days):
    """`prices` is by day, oldest first."""
    days = list(prices)
    moves = {
        end: abs(prices[end] / prices[start] - 1)
        for start, end in zip(days, days[3:], strict=False)
    }
    levels = []
    for window in (250, 500, 1250):
        ordered = sorted(moves[day] for day in {*days[-window:], *stress_days} if day in moves)
        levels.append(ordered[ceil(Fraction(99, 100) * len(ordered)) - 1])
    return 100 * max(levels)


def factor(coupon, years, curves, stress_days):
    return level({day: price(coupon, years, curve) for day, curve in curves.items()}, stress_days)


def as_csv(curves):
    rows = [[day, *(curve.get(tenor, "") for tenor in TENORS)] for day, curve in curves.items()]
    heading = ["date", *(f"{tenor}Y" for tenor in TENORS)]
    return "".join(",".join(map(str, row)) + "\n" for row in [heading, *rows])
