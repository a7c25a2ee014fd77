"""The clearing fund: enough for the two largest failures, shared by margin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import NamedTuple


@dataclass(frozen=True)
class Standing:
    """A firm at 07:00."""

    firm: str
    group: str  # none if it has no affiliates
    stress_yen: int
    margin_yen: int
    deposit_yen: int

    @property
    def excess_yen(self) -> int:
        return max(0, self.stress_yen - min(self.margin_yen, self.deposit_yen))


class Ranked(NamedTuple):
    """A firm, or affiliates that rank as one."""

    firms: tuple[str, ...]
    excess_yen: int


@dataclass(frozen=True)
class Sized:
    top_two_yen: int
    mean_yen: int
    size_yen: int
    requirements_yen: Mapping[str, int]


def ranking(firms: Sequence[Standing]) -> list[Ranked]:
    together: dict[tuple[str, str], list[Standing]] = {}
    for each in sorted(firms, key=lambda each: each.firm):
        together.setdefault((each.group, "" if each.group else each.firm), []).append(each)
    ranked = (
        Ranked(tuple(each.firm for each in group), sum(each.excess_yen for each in group))
        for group in together.values()
    )
    return sorted(ranked, key=lambda each: -each.excess_yen)


def size(firms: Sequence[Standing], earlier_top_twos: Sequence[int], least_yen: int) -> Sized:
    """The days of the mean are counted from today, so today's top two are among them."""
    top_two = sum(each.excess_yen for each in ranking(firms)[:2])
    mean = Fraction(top_two + sum(earlier_top_twos), 1 + len(earlier_top_twos))
    fund = max(Fraction(top_two), mean)
    # Earlier days can call for a fund on a day when nobody has any margin to share it by.
    alike = not any(each.margin_yen for each in firms)
    weights = {each.firm: 1 if alike else each.margin_yen for each in firms}
    whole = sum(weights.values())
    shares = {firm: max(least_yen, ceil(fund * part / whole)) for firm, part in weights.items()}
    return Sized(top_two, ceil(mean), ceil(fund), shares)
