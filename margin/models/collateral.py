from typing import NamedTuple

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from bonds.models import Issue
from journal.tables import insert_only
from participants.models import Account, Firm, Person


class Purpose(models.TextChoices):
    MARGIN = "margin", _("Initial margin")
    FUND = "fund", _("Clearing fund")
    DEFAULT_MARGIN = "default_margin", _("Default margin")


class Pot(NamedTuple):
    """Collateral that answers one requirement. Only initial margin is kept by account."""

    firm_id: int
    purpose: str
    account_id: int | None = None


ACCOUNT_ONLY_FOR_MARGIN = Q(purpose="margin", account__isnull=False) | Q(
    purpose__in=["fund", "default_margin"], account__isnull=True
)


class InPot(models.Model):
    firm = models.ForeignKey(Firm, models.PROTECT, related_name="%(class)ss")
    purpose = models.CharField(max_length=20, choices=Purpose)
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="%(class)ss")

    class Meta:
        abstract = True

    @property
    def pot(self) -> Pot:
        return Pot(self.firm_id, self.purpose, self.account_id)


class Movement(InPot):
    """A deposit, or with a negative amount a withdrawal. What is held is their sum."""

    reference = models.CharField(max_length=60, unique=True)  # so that none is recorded twice
    issue = models.ForeignKey(Issue, models.PROTECT, null=True, related_name="+")  # none for cash
    amount = models.BigIntegerField()  # yen of cash, or of face
    moved_at = models.DateTimeField()
    recorded_at = models.DateTimeField()
    # None if it came in a file: the history of loads says who sent that.
    recorded_by = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    reason = models.TextField(blank=True)  # for a reversal

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(condition=~Q(amount=0), name="movement_moves_something"),
            models.CheckConstraint(condition=ACCOUNT_ONLY_FOR_MARGIN, name="movement_has_a_pot"),
        ]
        triggers = insert_only()

    @property
    def is_deposit(self) -> bool:
        return self.amount > 0
