"""Replacement cost: each issue's risk, less offsets, down to a floor."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from bonds.rules.kinds import Kind
from margin.rules.exact import PERCENT, exactly
from margin.rules.holdings import Holding
from margin.rules.parameters import Risk

_ZERO = Decimal(0)
_NEVER_OFFSET = (Kind.FLOATER, Kind.INFLATION_LINKED)


class IssueRisk(NamedTuple):
    issue: str
    category: str
    face: int
    value_yen: int
    factor_percent: Decimal
    risk_yen: Decimal  # negative for a short


class Category(NamedTuple):
    name: str
    long_yen: Decimal
    short_yen: Decimal


class Offset(NamedTuple):
    """Inside a category, `first` and `second` are the same."""

    first: str
    second: str
    ratio: Decimal
    matched_yen: Decimal
    credit_yen: Decimal


@dataclass(frozen=True)
class Replacement:
    issues: Sequence[IssueRisk] = ()
    categories: Sequence[Category] = ()
    offsets: Sequence[Offset] = ()
    gross_yen: Decimal = _ZERO
    net_yen: Decimal = _ZERO
    floor_yen: Decimal = _ZERO

    @property
    def is_floored(self) -> bool:
        return self.floor_yen > self.net_yen

    @property
    def total_yen(self) -> Decimal:
        return max(self.net_yen, self.floor_yen)


def replacement_cost(
    holdings: Mapping[str, Holding], risk: Risk, floor_percent: Decimal
) -> Replacement:
    with exactly():
        issues = [_risk_of(issue, holding, risk) for issue, holding in holdings.items()]
        categories = _categories(issues)
        offsets = [*_inside(categories, risk), *_between(categories, risk)]
        gross = sum((each.long_yen + each.short_yen for each in categories), _ZERO)
        net = gross - sum(each.credit_yen for each in offsets)
        return Replacement(issues, categories, offsets, gross, net, gross * floor_percent / 100)


def _risk_of(issue: str, holding: Holding, risk: Risk) -> IssueRisk:
    factor, value = risk.factors_percent[issue], holding.value_yen
    at_risk = value * factor * PERCENT
    return IssueRisk(issue, risk.categories[issue], holding.face, value, factor, at_risk)


def _categories(issues: Sequence[IssueRisk]) -> list[Category]:
    names = sorted({each.category for each in issues})
    longs, shorts = dict.fromkeys(names, _ZERO), dict.fromkeys(names, _ZERO)
    for each in issues:
        (longs if each.risk_yen > 0 else shorts)[each.category] += abs(each.risk_yen)
    return [Category(name, longs[name], shorts[name]) for name in names]


def _inside(categories: Sequence[Category], risk: Risk) -> Iterator[Offset]:
    for name, long, short in categories:
        if (ratio := _ratio(risk, name, name)) and (matched := min(long, short)):
            yield Offset(name, name, ratio, matched, 2 * ratio * matched)


def _between(categories: Sequence[Category], risk: Risk) -> Iterator[Offset]:
    """Highest ratio first, and equal ratios in the order of their categories' names."""
    left = {name: long - short for name, long, short in categories}
    for first, second in sorted(combinations(left, 2), key=lambda pair: -_ratio(risk, *pair)):
        if (ratio := _ratio(risk, first, second)) and left[first] * left[second] < 0:
            matched = min(abs(left[first]), abs(left[second]))
            for name in (first, second):
                left[name] -= matched.copy_sign(left[name])
            yield Offset(first, second, ratio, matched, 2 * ratio * matched)


def _ratio(risk: Risk, first: str, second: str) -> Decimal:
    """A pair with no ratio earns no offset, which can only raise the margin."""
    if first in _NEVER_OFFSET or second in _NEVER_OFFSET:
        return _ZERO
    return risk.ratios.get((first, second)) or risk.ratios.get((second, first), _ZERO)
