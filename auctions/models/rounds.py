from datetime import datetime

import pgtrigger
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from auctions.models.defaults import Default, Line
from auctions.models.settings import RuleSettings
from auctions.rules import timing
from auctions.rules.bids import BidRules
from auctions.rules.timing import Phase
from journal.tables import changes_only, final_when, insert_only, never_removed
from participants.models import Firm, Person


class Stage(models.IntegerChoices):
    FIRST = 1, _("First stage")
    SECOND = 2, _("Second stage")


class Round(models.Model):
    default = models.ForeignKey(Default, models.PROTECT, related_name="rounds")
    code = models.CharField(max_length=30, unique=True)
    stage = models.PositiveSmallIntegerField(choices=Stage)
    settings = models.ForeignKey(RuleSettings, models.PROTECT, related_name="+")
    uniform = models.BooleanField(default=False)
    whole_lots = models.BooleanField(default=False)
    secret = models.CharField(max_length=64)
    commitment = models.CharField(max_length=64, unique=True)
    announced_at = models.DateTimeField()
    opens_at = models.DateTimeField()
    closes_at = models.DateTimeField()
    suspended_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True)  # when the close was noticed
    held_at = models.DateTimeField(null=True)
    tallied_at = models.DateTimeField(null=True)  # set in the transaction that stores the tally
    cancelled_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                name="opens_before_it_closes", condition=Q(opens_at__lt=F("closes_at"))
            ),
            models.CheckConstraint(
                name="tallied_or_cancelled", condition=Q(tallied_at=None) | Q(cancelled_at=None)
            ),
        ]
        triggers = [
            pgtrigger.ReadOnly(
                name="terms_are_fixed",
                fields=[
                    "default",
                    "code",
                    "stage",
                    "settings",
                    "uniform",
                    "whole_lots",
                    "secret",
                    "commitment",
                ],
            ),
            final_when("OLD.tallied_at IS NOT NULL OR OLD.cancelled_at IS NOT NULL"),
            *never_removed(),
        ]

    def get_absolute_url(self) -> str:
        return f"/rounds/{self.code}/"

    @property
    def is_first_stage(self) -> bool:
        return self.stage == Stage.FIRST

    @property
    def bid_rules(self) -> BidRules:
        figures = self.settings
        return BidRules(figures.tick, figures.bids_per_lot, figures.band_per_100, self.whole_lots)

    def phase(self, now: datetime) -> Phase:
        times = timing.Times(
            self.opens_at,
            self.closes_at,
            self.suspended_at,
            self.held_at,
            self.tallied_at,
            self.cancelled_at,
        )
        # A clock that is set back does not reopen a round whose close has been noticed.
        return timing.phase(times, max(now, self.closed_at or now))

    def stream_of(self, firm: Firm) -> str:
        """Where a firm's submissions go. It is sealed with the round."""
        return f"{self.code}/{firm.code}"


class Invitation(models.Model):
    round = models.ForeignKey(Round, models.PROTECT, related_name="invitations", db_index=False)
    firm = models.ForeignKey(Firm, models.PROTECT, related_name="invitations")
    voided_at = models.DateTimeField(null=True)  # the firm itself defaulted before the award

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "firm"], name="invited_once")]
        triggers = [
            changes_only("voided_at"),
            final_when("OLD.voided_at IS NOT NULL"),
            *never_removed(),
        ]


class Lot(models.Model):
    round = models.ForeignKey(Round, models.PROTECT, related_name="lots", db_index=False)
    code = models.CharField(max_length=40)
    reserve_yen = models.BigIntegerField(null=True)
    reserve_per_100 = models.DecimalField(max_digits=6, decimal_places=3, null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["round", "code"], name="lot_once")]
        triggers = insert_only()


class LotLine(models.Model):
    """A line as it was offered. A later price, or a corrected issue, changes nothing here."""

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="lines")
    line = models.ForeignKey(Line, models.PROTECT, related_name="offers")
    face = models.BigIntegerField()
    settles_on = models.DateField()
    coupon = models.DecimalField(max_digits=12, decimal_places=9)
    matures_on = models.DateField()
    coupon_day = models.PositiveSmallIntegerField(null=True)
    clean_price = models.DecimalField(max_digits=12, decimal_places=9)
    index_ratio = models.DecimalField(max_digits=12, decimal_places=9)
    priced_on = models.DateField()
    from_curve = models.BooleanField()

    class Meta:
        ordering = ["id"]
        triggers = insert_only()


class Intervention(models.Model):
    """A change by staff to a running round. Its advice may be recorded afterwards."""

    class Kind(models.TextChoices):
        EXTENDED = "extended", _("Extended")
        SUSPENDED = "suspended", _("Suspended")
        RESUMED = "resumed", _("Resumed")
        CLOSED_EARLY = "closed_early", _("Closed early")
        RELEASED = "released", _("Released")
        CANCELLED = "cancelled", _("Cancelled")

    round = models.ForeignKey(Round, models.PROTECT, related_name="interventions")
    kind = models.CharField(max_length=20, choices=Kind)
    reason = models.TextField()
    advice = models.TextField(blank=True)
    closes_at = models.DateTimeField()
    made_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = [changes_only("advice"), final_when("OLD.advice <> ''"), *never_removed()]


class Sweep(models.Model):
    """One row, which says when deadlines were last looked at."""

    swept_at = models.DateTimeField()
