"""Futures held against a default. Each has its own prices, so a drill's reach no other."""

from dataclasses import fields
from datetime import time
from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from auctions.models.defaults import Default
from bonds.rules.futures import Terms
from journal.tables import insert_only
from participants.models import Person


class FuturesSettings(models.Model):
    """A change is a new row. The journal entry of a fill or a halt keeps those that it met."""

    morning_opens = models.TimeField(_("Morning session opens"), default=time(9))
    morning_closes = models.TimeField(_("Morning session closes"), default=time(11))
    afternoon_opens = models.TimeField(_("Afternoon session opens"), default=time(12, 30))
    afternoon_closes = models.TimeField(_("Afternoon session closes"), default=time(15))
    evening_opens = models.TimeField(_("Evening session opens"), default=time(15, 30))
    evening_closes = models.TimeField(_("Evening session closes"), default=time(18))
    has_half_days = models.BooleanField(
        _("The first and last business days of a year are half days"), default=True
    )
    limit = models.DecimalField(
        _("Price limit, in yen per ¥100"), max_digits=4, decimal_places=2, default=Decimal("2.00")
    )
    widened_limit = models.DecimalField(
        _("Price limit after a halt"), max_digits=4, decimal_places=2, default=Decimal("3.00")
    )
    contract_bpv_yen = models.PositiveIntegerField(_("BPV of one contract, ¥"), default=90_000)

    class Meta:
        triggers = insert_only()

    @classmethod
    def current(cls) -> Terms:
        row = cls.objects.order_by("id").last() or cls()
        return Terms(**{each.name: getattr(row, each.name) for each in fields(Terms)})


class HedgeRecord(models.Model):
    default = models.ForeignKey(Default, models.PROTECT, related_name="+")
    recorded_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField()

    class Meta:
        abstract = True


class HedgeFill(HedgeRecord):
    class Side(models.TextChoices):
        BUY = "buy", _("Bought")
        SELL = "sell", _("Sold")

    uuid = models.UUIDField(unique=True)
    side = models.CharField(max_length=4, choices=Side)
    contracts = models.PositiveIntegerField()
    price = models.DecimalField(max_digits=5, decimal_places=2)
    traded_at = models.DateTimeField()
    trading_day = models.DateField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(contracts__gt=0, price__gt=0), name="fill_above_zero"
            )
        ]
        triggers = insert_only()


class FuturesHalt(HedgeRecord):
    reached_at = models.DateTimeField()  # a quote had then stood at the limit for five minutes
    trading_day = models.DateField()
    stops_at = models.DateTimeField()
    widens_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = insert_only()


class HedgeReversal(HedgeRecord):
    """A fill or a halt was recorded by mistake, and counts for nothing."""

    fill = models.OneToOneField(HedgeFill, models.PROTECT, null=True, related_name="reversal")
    halt = models.OneToOneField(FuturesHalt, models.PROTECT, null=True, related_name="reversal")
    reason = models.TextField()

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(fill=None) ^ Q(halt=None), name="reverses_one_thing")
        ]
        triggers = insert_only()


class SettlementPrice(HedgeRecord):
    """A correction is a new row for the same day, and the last stands."""

    trading_day = models.DateField()
    price = models.DecimalField(max_digits=5, decimal_places=2)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(condition=Q(price__gt=0), name="settlement_above_zero")
        ]
        triggers = insert_only()
