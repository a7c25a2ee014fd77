"""What margin needs to know beyond positions and prices.

Each record is dated. A correction is a new row for the same subject and day, and the last stands.
"""

from datetime import date
from typing import ClassVar, Self

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from journal.tables import insert_only
from participants.models import Account, Firm

FUTURES_PLACES = 2


class Dated(models.Model):
    SUBJECT: ClassVar[tuple[str, ...]] = ()  # the columns that say whom a record is about

    day = models.DateField()
    recorded_at = models.DateTimeField()

    class Meta:
        abstract = True

    @classmethod
    def standing(cls) -> "models.QuerySet[Self]":
        """Each subject's record for each day, as last corrected. Filter by subject or day only."""
        key = (*cls.SUBJECT, "day")
        return cls._default_manager.order_by(*key, "-id").distinct(*key)

    @classmethod
    def in_force(cls, day: date) -> "models.QuerySet[Self]":
        """Each subject's latest record up to a day."""
        latest_first = cls._default_manager.filter(day__lte=day).order_by(
            *cls.SUBJECT, "-day", "-id"
        )
        return latest_first.distinct(*cls.SUBJECT) if cls.SUBJECT else latest_first[:1]


class CashPayment(Dated):
    """What an account paid in a day's funds-only settlement. Zero if it received."""

    SUBJECT = ("account_id",)

    account = models.ForeignKey(Account, models.PROTECT, related_name="cash_payments")
    paid_yen = models.BigIntegerField()

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(paid_yen__gte=0), name="payment_not_negative")
        ]
        indexes = [models.Index(fields=["day"], name="payments_by_day")]
        triggers = insert_only()


class NetWorth(Dated):
    SUBJECT = ("firm_id",)

    firm = models.ForeignKey(Firm, models.PROTECT, related_name="net_worths")
    net_worth_yen = models.BigIntegerField()

    class Meta:
        triggers = insert_only()


class Guarantee(Dated):
    """A parent guarantees the firm from this day. A record with no parent ends that."""

    SUBJECT = ("firm_id",)

    firm = models.ForeignKey(Firm, models.PROTECT, related_name="guarantees")
    parent = models.ForeignKey(Firm, models.PROTECT, null=True, related_name="guarantees_given")

    class Meta:
        constraints = [
            models.CheckConstraint(condition=~Q(parent=F("firm")), name="not_its_own_parent")
        ]
        triggers = insert_only()


class AccountOwner(Dated):
    """Whose trades an account holds from this day. An account with no record is the firm's own."""

    SUBJECT = ("account_id",)

    class Kind(models.TextChoices):
        OWN = "own", _("The firm's own")
        GROUP_CLIENT = "group_client", _("A client in the firm's group")
        OUTSIDE_CLIENT = "outside_client", _("A client outside the group")

    account = models.ForeignKey(Account, models.PROTECT, related_name="owners")
    kind = models.CharField(max_length=20, choices=Kind)
    client = models.CharField(max_length=40, blank=True)  # a code, within the firm

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(kind="own", client="")
                | (Q(kind__in=["group_client", "outside_client"]) & ~Q(client="")),
                name="client_named_unless_own",
            )
        ]
        triggers = insert_only()


class FuturesPrice(Dated):
    """The long-term future's morning, which decides whether there is emergency margin."""

    previous_settlement = models.DecimalField(max_digits=5, decimal_places=FUTURES_PLACES)
    morning_price = models.DecimalField(max_digits=5, decimal_places=FUTURES_PLACES)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(previous_settlement__gt=0, morning_price__gt=0),
                name="futures_prices_above_zero",
            )
        ]
        triggers = insert_only()
