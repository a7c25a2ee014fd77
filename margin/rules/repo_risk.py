"""Repo-rate risk: what a move in the repo rate costs until each position settles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from margin.rules.holdings import Holding


class IssueRepo(NamedTuple):
    issue: str
    yen_days: int  # signed value times days to settlement, summed
    factor_percent: Decimal

    @property
    def risk_yen(self) -> Fraction:
        return interest(abs(self.yen_days), self.factor_percent)


@dataclass(frozen=True)
class RepoRisk:
    issues: Sequence[IssueRepo] = ()
    total_yen: Fraction = Fraction(0)


def repo_risk(holdings: Mapping[str, Holding], factor_percent: Decimal) -> RepoRisk:
    issues = [IssueRepo(issue, each.yen_days, factor_percent) for issue, each in holdings.items()]
    return RepoRisk(issues, interest(sum(abs(each.yen_days) for each in issues), factor_percent))


def interest(yen_days: int, percent_a_year: Decimal) -> Fraction:
    return Fraction(yen_days, 365 * 100) * Fraction(percent_a_year)
