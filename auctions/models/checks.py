from django.db import models
from django.db.models import Q

from journal.tables import changes_only, final_when, never_removed
from participants.models import Person


class IntegrityCheck(models.Model):
    """One comparison of the stored chains and tables. It waits until a worker finishes it."""

    day = models.DateField(null=True, unique=True)  # only the daily one has it
    asked_by = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    asked_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)
    entry_count = models.PositiveBigIntegerField(default=0)
    row_count = models.PositiveBigIntegerField(default=0)
    finding_count = models.PositiveBigIntegerField(default=0)
    findings = models.JSONField(default=list)  # the first of them: where, and never what value

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["finished_at"],
                condition=Q(finished_at=None, day=None),
                nulls_distinct=False,
                name="one_request_waits",
            )
        ]
        triggers = [
            changes_only("finished_at", "entry_count", "row_count", "finding_count", "findings"),
            final_when("OLD.finished_at IS NOT NULL"),
            *never_removed(),
        ]

    @property
    def outcome(self) -> str:
        if not self.finished_at:
            return "waiting"
        return "failed" if self.finding_count else "passed"
