from collections.abc import Iterable
from datetime import datetime

from django.db import models
from django.db.models import Q

from journal.tables import insert_only
from margin.models.obligations import Snapshot
from margin.models.settings import MarginSettings
from margin.rules.hours import starts_at
from participants.models import Account, Firm, Person
from sheets.faults import Fault


class Stoppable(models.Model):
    """A result that gives reasons in place of its figures when an input was missing."""

    stops = models.JSONField(default=list)

    class Meta:
        abstract = True

    @property
    def faults(self) -> list[Fault]:
        return [Fault(each["code"], each["template"], each["params"]) for each in self.stops]

    def stop_for(self, faults: Iterable[Fault]) -> None:
        self.stops = [
            {
                "code": each.code,
                "template": each.template,
                "params": {name: str(value) for name, value in each.params.items()},
            }
            for each in faults
        ]


class Run(models.Model):
    """One of a day's three calculations. A correction is a new run with the next revision."""

    day = models.DateField()
    number = models.PositiveSmallIntegerField()
    revision = models.PositiveIntegerField(default=1)
    reason = models.TextField(blank=True)
    made_by = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    made_at = models.DateTimeField()
    snapshot = models.ForeignKey(Snapshot, models.PROTECT, null=True, related_name="+")
    settings = models.ForeignKey(MarginSettings, models.PROTECT, related_name="+")
    # Above 1 in an emergency. Null if the future's move was not known.
    multiplier = models.DecimalField(max_digits=8, decimal_places=3, null=True, default=1)

    class Meta:
        ordering = ["-day", "-number", "-revision"]
        constraints = [
            models.UniqueConstraint(fields=["day", "number", "revision"], name="run_once"),
            models.CheckConstraint(condition=Q(number__range=(1, 3)), name="three_runs_a_day"),
        ]
        triggers = insert_only()

    def __str__(self) -> str:
        return f"{self.day}/{self.number}.{self.revision}"

    def get_absolute_url(self) -> str:
        return f"/margin/runs/{self.pk}/"

    @property
    def starts_at(self) -> datetime:
        return starts_at(self.day, self.number)


class RunInputs(models.Model):
    """What a run read from tables that can be corrected. Apart, so that lists stay light."""

    run = models.OneToOneField(Run, models.PROTECT, primary_key=True, related_name="inputs")
    stored = models.JSONField()

    class Meta:
        triggers = insert_only()


class AccountMargin(Stoppable):
    """The four parts and the emergency raise add up to the requirement. All null if it stopped."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="margins", db_index=False)
    account = models.ForeignKey(Account, models.PROTECT, related_name="margins")
    funds_only_yen = models.BigIntegerField(null=True)
    replacement_yen = models.BigIntegerField(null=True)
    repo_yen = models.BigIntegerField(null=True)
    impact_yen = models.BigIntegerField(null=True)
    emergency_yen = models.BigIntegerField(null=True)
    requirement_yen = models.BigIntegerField(null=True)
    # The day before's figures for the averages. Run 1 is the first to know all of its trades.
    daily_replacement_yen = models.BigIntegerField(null=True)
    daily_repo_yen = models.BigIntegerField(null=True)
    daily_impact_yen = models.BigIntegerField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["run", "account"], name="margin_once_a_run"),
        ]
        triggers = insert_only()

    @property
    def is_stopped(self) -> bool:
        return self.requirement_yen is None


class NetWorthResult(models.Model):
    """An agency participant's test. The amounts are null if one of its accounts stopped."""

    run = models.ForeignKey(Run, models.PROTECT, related_name="net_worths", db_index=False)
    firm = models.ForeignKey(Firm, models.PROTECT, related_name="net_worth_results")
    own_yen = models.BigIntegerField(null=True)
    largest_client_yen = models.BigIntegerField(null=True)
    half_of_group_yen = models.BigIntegerField(null=True)
    quarter_of_all_yen = models.BigIntegerField(null=True)
    required_yen = models.BigIntegerField(null=True)
    net_worth_yen = models.BigIntegerField(null=True)  # null if none has been loaded

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["run", "firm"], name="tested_once_a_run")]
        triggers = insert_only()

    @property
    def passes(self) -> bool | None:
        if self.required_yen is None or self.net_worth_yen is None:
            return None
        return self.net_worth_yen >= self.required_yen
