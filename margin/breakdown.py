"""An account's workings as tables of whole yen, for reading. A run itself rounds only once."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from margin.explaining import Explanation
from margin.rules.initial import Basis, Workings


@dataclass(frozen=True)
class IssueRow:
    issue: str
    category: str
    face: int
    general_face: int
    clean_price: Decimal
    value_yen: int
    factor_percent: Decimal
    risk_yen: int
    repo_yen: int
    bpv_per_100: Decimal | None
    spread: Decimal | None  # none where the face nets to nothing
    impact_yen: int


@dataclass(frozen=True)
class OffsetRow:
    first: str
    second: str
    ratio: Decimal
    matched_yen: int
    credit_yen: int


@dataclass(frozen=True)
class Position:
    basis: Basis
    issues: list[IssueRow]
    offsets: list[OffsetRow]
    gross_yen: int
    net_yen: int
    floor_yen: int
    is_floored: bool
    repo_factor_percent: Decimal | None


@dataclass(frozen=True)
class Comparison:
    """The figures of which a part is the largest."""

    part: str
    taken: Basis
    charged_yen: int
    plain_yen: int | None = None
    adjusted_yen: int | None = None
    average_yen: int | None = None


def comparisons(explained: Explanation) -> list[Comparison]:
    if (margin := explained.margin) is None:
        return []
    parts = {"replacement": margin.replacement, "repo": margin.repo, "impact": margin.impact}
    return [
        Comparison(
            name,
            part.basis,
            getattr(explained.stored, f"{name}_yen"),
            **{f"{basis}_yen": round(yen) for basis, yen in part.compared.items()},
        )
        for name, part in parts.items()
    ]


def positions(explained: Explanation) -> list[Position]:
    workings = explained.margin.workings if explained.margin else {}
    return [_position(basis, each, explained) for basis, each in workings.items()]


def _position(basis: Basis, workings: Workings, explained: Explanation) -> Position:
    replacement = workings.replacement
    return Position(
        basis,
        _issues(workings, explained),
        [
            OffsetRow(first, second, ratio, round(matched), round(credit))
            for first, second, ratio, matched, credit in replacement.offsets
        ],
        round(replacement.gross_yen),
        round(replacement.net_yen),
        round(replacement.floor_yen),
        replacement.is_floored,
        next((each.factor_percent for each in workings.repo.issues), None),
    )


def _issues(workings: Workings, explained: Explanation) -> list[IssueRow]:
    repos = {each.issue: each.risk_yen for each in workings.repo.issues}
    impacts = {each.issue: each for each in workings.impact.issues}
    charges: defaultdict[str, Fraction] = defaultdict(Fraction)
    for charge in workings.impact.issues:
        charges[charge.issue] += Fraction(charge.charge_yen)
    return [
        IssueRow(
            issue=each.issue,
            category=each.category,
            face=each.face,
            general_face=workings.holdings[each.issue].general_face,
            clean_price=explained.quotes[each.issue].clean_price,
            value_yen=each.value_yen,
            factor_percent=each.factor_percent,
            risk_yen=round(each.risk_yen),
            repo_yen=round(repos[each.issue]),
            bpv_per_100=impacts[each.issue].bpv_per_100 if each.issue in impacts else None,
            spread=impacts[each.issue].spread if each.issue in impacts else None,
            impact_yen=round(charges[each.issue]),
        )
        for each in workings.replacement.issues
    ]
