"""The market impact charge: what crossing the spread to close each position would cost."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from margin.rules.exact import exactly
from margin.rules.holdings import Holding
from margin.rules.market import Market


class IssueImpact(NamedTuple):
    issue: str
    is_general: bool
    face: int
    bpv_per_100: Decimal | None  # without one, the spread is in yen per ¥100
    spread: Decimal
    charge_yen: Decimal

    @property
    def is_capped(self) -> bool:
        return self.charge_yen == abs(self.face)


@dataclass(frozen=True)
class Impact:
    issues: Sequence[IssueImpact] = ()
    total_yen: Decimal = Decimal(0)


def market_impact(holdings: Mapping[str, Holding], market: Market) -> Impact:
    with exactly():
        issues = [
            each for issue, holding in holdings.items() for each in _charges(issue, holding, market)
        ]
        return Impact(issues, sum((each.charge_yen for each in issues), Decimal(0)))


def _charges(issue: str, holding: Holding, market: Market) -> Iterator[IssueImpact]:
    """General-collateral repos net apart from the other trades, and both nets are charged."""
    bpv, spread = market.bpv_per_100(issue), market.parameters.spreads[issue]
    per_yen = min(spread if bpv is None else bpv * spread, Decimal(100)).scaleb(-2)
    general = holding.general_face
    for is_general, face in ((False, holding.face - general), (True, general)):
        if face:
            yield IssueImpact(issue, is_general, face, bpv, spread, abs(face) * per_yen)
