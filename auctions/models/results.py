from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from auctions.models.defaults import Line
from auctions.models.rounds import Lot, Round
from auctions.rules import settlement
from journal.tables import insert_only
from participants.models import Firm, Person


class Tally(models.Model):
    """A round's draw. Storing it is what unseals the round."""

    round = models.OneToOneField(Round, models.PROTECT, related_name="tally")
    digests = models.JSONField()  # those in the seed, sorted
    seed = models.CharField(max_length=64)
    ranking = models.JSONField()  # first stage: by lot, each firm and its amount, the best first
    face_bid = models.JSONField()  # second stage: by lot, all bids together

    class Meta:
        triggers = insert_only()


class Decision(models.Model):
    """Whether the house took a first-stage lot's leading bid, or passed it to the second stage."""

    lot = models.OneToOneField(Lot, models.PROTECT, related_name="decision")
    is_confirmed = models.BooleanField()
    made_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    made_at = models.DateTimeField()

    class Meta:
        triggers = insert_only()


class Award(models.Model):
    """A winning bid. In the first stage it is for the lot's gross face, and has no unit amount."""

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="awards", db_index=False)
    rank = models.PositiveIntegerField()
    firm = models.ForeignKey(Firm, models.PROTECT, related_name="+")
    amount_per_100 = models.DecimalField(max_digits=6, decimal_places=3, null=True)
    face = models.BigIntegerField()
    cash_yen = models.BigIntegerField()

    class Meta:
        ordering = ["lot_id", "rank"]
        constraints = [models.UniqueConstraint(fields=["lot", "rank"], name="awarded_once")]
        triggers = insert_only()


class Trade(models.Model):
    """The side is the line's. Cash is what the house pays: negative where it is paid."""

    class Kind(models.TextChoices):
        AUCTION = "auction", _("Auction trade")
        MARKET = "market", _("Market trade")
        NEGOTIATED = "negotiated", _("Negotiated trade")
        TEAR_UP = "tear_up", _("Tear-up")
        REDEMPTION = "redemption", _("Redemption")

    code = models.TextField(unique=True)
    kind = models.CharField(max_length=20, choices=Kind, db_default="auction")
    award = models.ForeignKey(
        Award, models.PROTECT, null=True, related_name="trades", db_index=False
    )
    line = models.ForeignKey(Line, models.PROTECT, related_name="trades")
    firm = models.ForeignKey(Firm, models.PROTECT, null=True, related_name="+")
    counterparty = models.TextField(blank=True, default="", db_default="")  # of a market trade
    # An auction's amount is its award's, and a tear-up's cash is shared by face.
    amount_per_100 = models.DecimalField(max_digits=15, decimal_places=12, null=True)
    recorded_by = models.ForeignKey(
        Person, models.PROTECT, null=True, related_name="+", db_index=False
    )
    face = models.BigIntegerField()
    cash_yen = models.BigIntegerField()
    traded_at = models.DateTimeField()
    settles_on = models.DateField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["award", "line"], name="traded_once"),
            models.CheckConstraint(name="trade_has_face", condition=Q(face__gt=0)),
            models.CheckConstraint(
                name="trade_fits_its_kind",
                condition=Q(kind="auction", award__isnull=False, firm__isnull=False)
                | Q(kind__in=["negotiated", "tear_up"], award=None, firm__isnull=False)
                | Q(kind__in=["market", "redemption"], award=None, firm=None),
            ),
        ]
        triggers = insert_only()

    @property
    def instructions(self) -> list[settlement.Instruction]:
        """A redemption has none, since no bonds change hands."""
        if self.kind == self.Kind.REDEMPTION:
            return []
        return settlement.instructions(self.face, self.cash_yen)
