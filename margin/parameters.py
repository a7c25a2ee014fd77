"""The parameters in force on a day, and why one is missing.

Only the review that the timetable names for a day counts. An older one is stale, and never
stands in for it.
"""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from django.db.models import Q

from bonds.models import Issue
from bonds.pricing import business_calendar
from margin.models.parameters import TIMETABLES, ParameterSet
from margin.rules import gaps
from margin.rules.parameters import Parameters, Risk, Scenario
from sheets.faults import Fault

Kind = ParameterSet.Kind
What = Literal["factor", "spread", "repo", "scenarios"]

_KINDS = {
    "factor": Kind.RISK,
    "spread": Kind.SPREADS,
    "repo": Kind.REPO,
    "scenarios": Kind.SCENARIOS,
}


def in_force(day: date) -> Parameters:
    return parameters_of(sets_in_force(day))


def sets_in_force(day: date) -> list[ParameterSet]:
    """At most one of each kind: the latest correction of the review that applies."""
    calendar, due = business_calendar(), Q()
    for kind, timetable in TIMETABLES.items():
        due |= Q(kind=kind, as_of=timetable.in_force(day, calendar))
    return list(ParameterSet.objects.filter(due).order_by("kind", "-id").distinct("kind"))


def latest_set(kind: str, as_of: date) -> ParameterSet | None:
    return ParameterSet.objects.filter(kind=kind, as_of=as_of).order_by("id").last()


def parameters_of(sets: Iterable[ParameterSet]) -> Parameters:
    content = {each.kind: each.content for each in sets if each.content}
    risk, stress, repo = (content.get(kind) for kind in (Kind.RISK, Kind.SCENARIOS, Kind.REPO))
    return Parameters(
        risk=_risk(risk) if risk else None,
        scenarios=[_scenario(each) for each in stress["scenarios"]] if stress else None,
        repo_factor_percent=Decimal(repo["percent"]) if repo else None,
        spreads=_decimals(content.get(Kind.SPREADS, {}).get("spreads", {})),
    )


def why_missing(day: date, what: What, issue: Issue | str | None = None) -> Fault:
    kind = _KINDS[what]
    as_of = TIMETABLES[kind].in_force(day, business_calendar())
    return gap_in(kind, as_of, latest_set(kind, as_of), str(issue or ""))


def gap_in(kind: str, as_of: date, made: ParameterSet | None, issue: str = "") -> Fault:
    """Why a review, made or not, gives nothing at all or nothing for an issue."""
    if kind == Kind.REPO:
        return gaps.no_repo_factor(as_of)
    if kind == Kind.SPREADS:
        whole = gaps.no_spreads(as_of)
    elif made and made.content and issue:
        return made.gap(issue) or gaps.not_in_review(issue, as_of)
    else:
        whole = (made.gap() if made else None) or gaps.not_reviewed(as_of)
    return gaps.for_issue(whole, issue) if issue and kind != Kind.SCENARIOS else whole


def _risk(content: Mapping[str, Any]) -> Risk:
    return Risk(
        factors_percent=_decimals(content["factors"]),
        categories=content["categories"],
        ratios={
            (one, other): Decimal(ratio)
            for one, row in content["ratios"].items()
            for other, ratio in row.items()
        },
        seven_year_factor_percent=Decimal(content["seven_year_factor"]),
    )


def _scenario(content: Mapping[str, Any]) -> Scenario:
    moves = {int(tenor): Decimal(move) for tenor, move in content["moves"].items()}
    return Scenario(content["name"], dict(sorted(moves.items())))


def _decimals(texts: Mapping[str, str]) -> dict[str, Decimal]:
    return {name: Decimal(text) for name, text in texts.items()}
