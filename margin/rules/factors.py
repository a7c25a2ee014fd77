"""Risk factors: the level, in percent, that covers 99% of an issue's 3-day relative price moves."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np

from bonds.rules.arithmetic import Bond, years_left
from margin.rules.history import CurveHistory, Floats, require_history, rounded, stress_columns

MOVE_DAYS = 3
WINDOWS = (250, 500, 1250)
COVERED_PERCENT = 99
DAYS_NEEDED = WINDOWS[-1] + MOVE_DAYS


@dataclass(frozen=True)
class Repricing:
    """Bonds of fixed terms on each day's curve: a row for each term and a column for each day.

    A price is linear in the coupon, so the costly powers are taken once for any coupons.
    """

    per_coupon: Floats
    of_principal: Floats

    @classmethod
    def of(cls, history: CurveHistory, years: Sequence[float]) -> "Repricing":
        rates, terms = history.at(years), np.array(years)[:, None]
        # 1 − v without cancellation: Japanese yields spent years within a hair of zero.
        discount = -np.expm1(-2 * terms * np.log1p(rates / 200))
        at_zero = np.broadcast_to(terms, rates.shape).astype(float)
        per_coupon = np.divide(100 * discount, rates, out=at_zero, where=rates != 0)
        return cls(per_coupon, 100 * (1 - discount))

    def prices(self, coupons: Floats, columns: slice | Sequence[int]) -> Floats:
        return coupons[:, None] * self.per_coupon[:, columns] + self.of_principal[:, columns]

    def moves(self, coupons: Floats, ends: Sequence[int]) -> Floats:
        starts = [end - MOVE_DAYS for end in ends]
        return np.abs(self.prices(coupons, ends) / self.prices(coupons, starts) - 1)

    def factors(self, coupons: Floats, known: int, stress: Sequence[int]) -> Floats:
        """From the first `known` days alone."""
        recent = _moves(self.prices(coupons, slice(known - DAYS_NEEDED, known)))
        past = [column for column in stress if column < known]
        return _largest_level(recent, self.moves(coupons, past), [known - each for each in past])


def curve_factors(
    bonds: Sequence[Bond], on: date, history: CurveHistory, stress_days: Collection[date]
) -> list[Decimal]:
    """Each bond is repriced, with the years that it has left `on` the day, on every curve."""
    years = [float(years_left(bond, on)) for bond in bonds]
    coupons = np.array([float(bond.coupon) for bond in bonds])
    return _factors(history.up_to(on), years, coupons, stress_days)


def par_factor(years: int, history: CurveHistory, stress_days: Collection[date]) -> Decimal:
    """Of a new issue: its coupon is the latest yield at its term."""
    require_history(history.days, DAYS_NEEDED)
    return _factors(history, [years], par_coupons(history.at([years])[:, -1]), stress_days)[0]


def par_coupons(yields: Floats) -> Floats:
    return np.maximum(yields, 0)


def price_factor(
    days: Sequence[date],
    prices: Sequence[Decimal],
    stress_days: Collection[date],
    index_ratios: Sequence[Decimal] = (),
) -> Decimal:
    """From an issue's own prices. An index ratio adds its largest move of the last 250 days."""
    require_history(days, DAYS_NEEDED)
    moves = _moves(np.array([prices], dtype=float))
    stress = stress_columns(days, stress_days, MOVE_DAYS)
    stressed = moves[:, [column - MOVE_DAYS for column in stress]]
    level = _largest_level(moves, stressed, [len(days) - column for column in stress])[0]
    if index_ratios:
        level += 100 * _moves(np.array([index_ratios], dtype=float))[0, -WINDOWS[0] :].max()
    return rounded(level)


def _factors(
    history: CurveHistory, years: Sequence[float], coupons: Floats, stress_days: Collection[date]
) -> list[Decimal]:
    require_history(history.days, DAYS_NEEDED)
    stress = stress_columns(history.days, stress_days, MOVE_DAYS)
    levels = Repricing.of(history, years).factors(coupons, len(history.days), stress)
    return [rounded(level) for level in levels]


def _moves(prices: Floats) -> Floats:
    return np.abs(prices[:, MOVE_DAYS:] / prices[:, :-MOVE_DAYS] - 1)


def _largest_level(recent: Floats, stressed: Floats, ages: Sequence[int]) -> Floats:
    """The latest day's age is 1. A stress day inside a window is already among its moves."""
    levels = []
    for window in WINDOWS:
        older = stressed[:, [age > window for age in ages]]
        moves = np.concatenate([recent[:, -window:], older], axis=1)
        rank = -(-COVERED_PERCENT * moves.shape[1] // 100)
        moves.partition(rank - 1)
        levels.append(moves[:, rank - 1])
    largest: Floats = np.max(levels, axis=0)
    return 100 * largest
