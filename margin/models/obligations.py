from django.db import models
from django.utils.translation import gettext_lazy as _

from bonds.models import Issue
from journal.tables import insert_only
from participants.models import Account


class Snapshot(models.Model):
    """All that was unsettled on one day. The latest supersedes the others, which are kept."""

    as_of = models.DateField()
    digest = models.CharField(max_length=64)
    loaded_at = models.DateTimeField()

    class Meta:
        ordering = ["-as_of", "-id"]
        triggers = insert_only()


class Obligation(models.Model):
    """An unsettled leg. Face and cash are positive where the participant receives them."""

    class Kind(models.TextChoices):
        OUTRIGHT = "outright", _("Outright")
        SPECIFIC_REPO = "specific_repo", _("Specific-issue repo")
        GENERAL_REPO = "general_repo", _("General-collateral repo")

    # One that arose here, from an auction's trade, is in no snapshot.
    snapshot = models.ForeignKey(
        Snapshot, models.PROTECT, null=True, related_name="obligations", db_index=False
    )
    code = models.TextField()
    account = models.ForeignKey(Account, models.PROTECT, related_name="obligations")
    issue = models.ForeignKey(Issue, models.PROTECT, db_index=False)
    kind = models.CharField(max_length=20, choices=Kind)
    settles_on = models.DateField()
    face = models.BigIntegerField()
    cash_yen = models.BigIntegerField()
    assumed_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["snapshot", "code"], nulls_distinct=False, name="obligation_once"
            )
        ]
        triggers = insert_only()
