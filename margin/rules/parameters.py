"""The dated parameters that a run uses. They are decimals, rounded once where they were made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Risk:
    """Reviewed every business day, and applied from the next."""

    factors_percent: Mapping[str, Decimal]  # by issue
    categories: Mapping[str, str]  # by issue: a maturity band, `FRN` or `IL`
    # By pair of categories, either way round; a band with itself is its inside ratio.
    ratios: Mapping[tuple[str, str], Decimal]
    seven_year_factor_percent: Decimal  # the trigger of emergency margin


@dataclass(frozen=True)
class Scenario:
    name: str
    moves: Mapping[int, Decimal]  # the change of yield in percent, by tenor in years


@dataclass(frozen=True)
class Parameters:
    """Whatever is missing or stale is absent here, and never zero."""

    risk: Risk | None
    scenarios: Sequence[Scenario] | None
    repo_factor_percent: Decimal | None
    # By issue: basis points or, for floaters and inflation-linked bonds, yen per ¥100.
    spreads: Mapping[str, Decimal]
