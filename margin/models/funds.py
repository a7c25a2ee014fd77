from django.db import models
from django.db.models import Q

from journal.tables import insert_only
from margin.models.runs import Run, Stoppable
from participants.models import Firm, Person


class Fund(Stoppable):
    """A day's clearing fund. Each share depends on every firm, so one firm's gap stops it all."""

    run = models.OneToOneField(Run, models.PROTECT, related_name="fund")
    top_two_yen = models.BigIntegerField(null=True)
    mean_yen = models.BigIntegerField(null=True)
    size_yen = models.BigIntegerField(null=True)

    class Meta:
        ordering = ["-run__day", "-run__revision"]
        triggers = insert_only()

    @property
    def is_stopped(self) -> bool:
        return self.size_yen is None


class FundShare(models.Model):
    """A figure that could not be found is null."""

    fund = models.ForeignKey(Fund, models.PROTECT, related_name="shares", db_index=False)
    firm = models.ForeignKey(Firm, models.PROTECT, related_name="fund_shares")
    group = models.CharField(max_length=40, blank=True)  # as it was on the day
    scenario = models.TextField(blank=True)  # the worst, or none if every one is a gain
    curve_loss_yen = models.BigIntegerField(null=True)
    fail_charge_yen = models.BigIntegerField(null=True)
    funding_yen = models.BigIntegerField(null=True)
    stress_yen = models.BigIntegerField(null=True)
    margin_yen = models.BigIntegerField(null=True)  # run 1's
    deposit_yen = models.BigIntegerField(null=True)  # of margin, at 07:00
    excess_yen = models.BigIntegerField(null=True)
    requirement_yen = models.BigIntegerField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["fund", "firm"], name="share_once")]
        triggers = insert_only()


class FundOverride(models.Model):
    """A firm's latest stands in place of its computed share. One with no amount lifts it."""

    firm = models.ForeignKey(Firm, models.PROTECT, related_name="fund_overrides")
    requirement_yen = models.BigIntegerField(null=True)
    reason = models.TextField()
    made_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(requirement_yen__gte=0), name="override_not_negative"
            )
        ]
        triggers = insert_only()
