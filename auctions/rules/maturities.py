"""Maturity bands, for cutting lots and for showing risk."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

BAND_ENDS = (2, 4, 7, 10, 20, 30)


def band_names(ends: Sequence[int] = BAND_ENDS) -> list[str]:
    return [f"{start}-{end}Y" for start, end in pairwise([0, *ends])] + [f"OVER-{ends[-1]}Y"]


def band_of(years_left: Fraction, ends: Sequence[int] = BAND_ENDS) -> str:
    """A band takes in its upper end."""
    return band_names(ends)[sum(years_left > end for end in ends)]
