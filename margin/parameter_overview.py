"""Where the parameters stand on a day, as a reader may see them: for the page and the API."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from bonds.models import Issue
from bonds.pricing import business_calendar
from journal import clock
from margin.models.parameters import TIMETABLES, ParameterSet
from margin.parameters import Kind, gap_in, parameters_of, sets_in_force
from margin.rules.offsets import BANDS
from margin.rules.parameters import Scenario
from participants.models import FIRM_ROLES, Person
from participants.roles import HOUSE_READERS, require
from sheets.faults import Fault


@dataclass(frozen=True)
class Review:
    kind: Kind
    as_of: date
    applies_from: date
    made: ParameterSet | None
    next_applies_from: date
    is_next_made: bool

    @property
    def gap(self) -> Fault | None:
        return None if self.made and self.made.content else self.gap_for("")

    @property
    def stress_days_lacking(self) -> list[str]:
        return list(self.made.content.get("stress_days_lacking", [])) if self.made else []

    def gap_for(self, issue: str) -> Fault:
        return gap_in(self.kind, self.as_of, self.made, issue)


@dataclass(frozen=True)
class IssueParameters:
    issue: Issue
    category: str | None
    factor_percent: Decimal | None
    spread: Decimal | None
    gaps: list[Fault]


class ParameterOverview:
    """Stress scenarios are the house's own. Firms read the rest."""

    def __init__(self, reader: Person, day: date | None = None) -> None:
        require(reader, *HOUSE_READERS, *FIRM_ROLES)
        self.day, self.is_house = day or clock.today(), reader.role in HOUSE_READERS
        self._kinds = [kind for kind in Kind if self.is_house or kind != Kind.SCENARIOS]
        self._sets = {
            each.kind: each for each in sets_in_force(self.day) if each.kind in self._kinds
        }
        self._calendar = business_calendar()
        self.parameters = parameters_of(self._sets.values())

    @cached_property
    def reviews(self) -> list[Review]:
        return [self._review(kind) for kind in self._kinds]

    @cached_property
    def issues(self) -> list[IssueParameters]:
        """A review that is missing whole is no gap of each issue's: `reviews` tells of it once."""
        risk, spreads = self.parameters.risk, self.parameters.spreads
        factors, categories = (risk.factors_percent, risk.categories) if risk else ({}, {})
        reviews = {review.kind: review for review in self.reviews}
        found = ((reviews[Kind.RISK], factors), (reviews[Kind.SPREADS], spreads))
        return [
            IssueParameters(
                issue,
                categories.get(issue.code),
                factors.get(issue.code),
                spreads.get(issue.code),
                [
                    review.gap_for(issue.code)
                    for review, figures in found
                    if not review.gap and issue.code not in figures
                ],
            )
            for issue in Issue.objects.filter(matures_on__gt=self.day).order_by(
                "matures_on", "code"
            )
        ]

    @property
    def incomplete_issues(self) -> list[IssueParameters]:
        return [each for each in self.issues if each.gaps]

    @property
    def ratios(self) -> dict[str, dict[str, Decimal]]:
        if not (risk := self.parameters.risk):
            return {}
        names = [band.name for band in BANDS]
        return {one: {other: risk.ratios[one, other] for other in names} for one in names}

    @property
    def scenarios(self) -> list[Scenario]:
        return list(self.parameters.scenarios or [])

    def _review(self, kind: Kind) -> Review:
        timetable, calendar = TIMETABLES[kind], self._calendar
        as_of = timetable.in_force(self.day, calendar)
        following = timetable.following(as_of, calendar)
        return Review(
            kind,
            as_of,
            timetable.applies_from(as_of, calendar),
            self._sets.get(kind),
            timetable.applies_from(following, calendar),
            ParameterSet.objects.filter(kind=kind, as_of=following).exclude(content={}).exists(),
        )
