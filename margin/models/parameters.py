"""What the reviews read and what they decide. A correction is a new row, and the latest counts."""

from collections.abc import Mapping
from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from bonds.models import Issue
from journal.tables import insert_only
from margin.models.settings import MarginSettings
from margin.rules import timetable
from participants.models import Firm, Person
from sheets.faults import Fault

PARAMETER_PLACES = 4


class ParameterSet(models.Model):
    """The outcome of one review."""

    class Kind(models.TextChoices):
        RISK = "risk", _("Risk factors and offset ratios")
        SCENARIOS = "scenarios", _("Stress scenarios")
        REPO = "repo", _("Repo factor")
        SPREADS = "spreads", _("Reference spreads")

    kind = models.CharField(max_length=10, choices=Kind)
    as_of = models.DateField()
    # Numbers are strings. Empty where the review could decide nothing, and then `gaps` says why.
    content = models.JSONField()
    # A fault by issue, or under "" for the whole review.
    gaps = models.JSONField()
    settings = models.ForeignKey(MarginSettings, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()
    by = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")

    class Meta:
        indexes = [models.Index(fields=["kind", "as_of"], name="parameter_set_by_day")]
        triggers = insert_only()

    def gap(self, issue: str = "") -> Fault | None:
        stored: Mapping[str, Any] | None = self.gaps.get(issue)
        return Fault(stored["code"], stored["template"], stored["params"]) if stored else None


TIMETABLES: Mapping[str, timetable.Daily | timetable.Monthly] = {
    ParameterSet.Kind.RISK: timetable.RISK,
    ParameterSet.Kind.SCENARIOS: timetable.RISK,
    ParameterSet.Kind.REPO: timetable.REPO,
    ParameterSet.Kind.SPREADS: timetable.SPREADS,
}


class ReviewInput(models.Model):
    as_of = models.DateField(db_index=True)
    value = models.DecimalField(max_digits=7, decimal_places=PARAMETER_PLACES)

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(condition=Q(value__gt=0), name="%(class)s_above_zero")
        ]


class RepoFactor(ReviewInput):
    """In percent a year, as of the first of its month."""

    class Meta(ReviewInput.Meta):
        triggers = insert_only()


class LoadedFactor(ReviewInput):
    """In percent, for a floater or an inflation-linked bond, with any add-on included."""

    issue = models.ForeignKey(Issue, models.PROTECT, related_name="+")

    class Meta(ReviewInput.Meta):
        triggers = insert_only()


class SpreadSubmission(ReviewInput):
    """In basis points or, for floaters and inflation-linked bonds, yen per ¥100."""

    firm = models.ForeignKey(Firm, models.PROTECT, related_name="+")
    issue = models.ForeignKey(Issue, models.PROTECT, related_name="+")

    class Meta(ReviewInput.Meta):
        triggers = insert_only()
