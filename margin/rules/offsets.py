"""Offset categories, and how far a long in one offsets a short in another."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product
from math import floor
from statistics import correlation

from bonds.rules.kinds import Kind
from margin.rules.factors import MOVE_DAYS
from margin.rules.history import CurveHistory, require_history

CHANGES = 250
STEP = Decimal("0.05")
_NOISE = 1e-9  # so that a float a hair under a step, or over nothing, is not taken at its word


@dataclass(frozen=True)
class Band:
    name: str
    shortest: int
    longest: int

    @property
    def middle(self) -> float:
        return (self.shortest + self.longest) / 2


BANDS = (
    Band("0-2Y", 0, 2),
    Band("2-4Y", 2, 4),
    Band("4-7Y", 4, 7),
    Band("7-10Y", 7, 10),
    Band("10-20Y", 10, 20),
    Band("20-30Y", 20, 30),
    Band("30Y+", 30, 40),
)
CATEGORIES = (*(band.name for band in BANDS), Kind.FLOATER.value, Kind.INFLATION_LINKED.value)


def band_of(years: Fraction) -> str:
    return next((band for band in BANDS if years <= band.longest), BANDS[-1]).name


def offset_ratios(history: CurveHistory, highest: Decimal) -> dict[tuple[str, str], Decimal]:
    """For every pair, both ways round. Floaters and inflation-linked bonds offset nothing."""
    require_history(history.days, CHANGES + MOVE_DAYS)

    def ratio(one: float, other: float) -> Decimal:
        steps = floor(_correlation(history, one, other) / float(STEP) + _NOISE)
        return min(max(steps, 0) * STEP, highest)

    ratios = dict.fromkeys(product(CATEGORIES, CATEGORIES), 0 * STEP)
    for band in BANDS:
        ratios[band.name, band.name] = ratio(band.shortest, band.longest)
    for one, other in combinations(BANDS, 2):
        between = ratio(one.middle, other.middle)
        ratios[one.name, other.name] = ratios[other.name, one.name] = between
    return ratios


def _correlation(history: CurveHistory, one: float, other: float) -> float:
    """A yield whose changes never vary shows no link with another, and so earns no offset."""
    yields = history.at([one, other])[:, -CHANGES - MOVE_DAYS :]
    changes = yields[:, MOVE_DAYS:] - yields[:, :-MOVE_DAYS]
    if changes.std(axis=1).min() <= _NOISE:
        return 0.0
    return correlation(changes[0].tolist(), changes[1].tolist())
