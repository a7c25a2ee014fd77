from django.db import models
from django.db.models import Q

from auctions.rules.portfolio import Side
from bonds.models import Issue
from journal.tables import changes_only, final_when, insert_only, never_removed
from margin.models import Obligation, Snapshot
from participants.models import Firm, Person


class Default(models.Model):
    code = models.CharField(max_length=20, unique=True)
    firm = models.ForeignKey(Firm, models.PROTECT, related_name="defaults")
    is_drill = models.BooleanField()
    reason = models.TextField()
    declared_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    declared_at = models.DateTimeField()
    snapshot = models.ForeignKey(Snapshot, models.PROTECT, null=True, related_name="+")
    obligations: "models.ManyToManyField[Obligation, FrozenObligation]" = models.ManyToManyField(
        Obligation, through="FrozenObligation", related_name="+"
    )
    ended_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["firm"], condition=Q(is_drill=False), name="a_firm_defaults_once"
            )
        ]
        triggers = [
            changes_only("ended_at"),
            final_when("OLD.ended_at IS NOT NULL"),
            *never_removed(),
        ]

    def get_absolute_url(self) -> str:
        return f"/defaults/{self.code}/"

    def stream_of(self, firm: Firm) -> str:
        """Where a firm's views and refused attempts go. It holds nothing sealed."""
        return f"{self.code}/{firm.code}"


class FrozenObligation(models.Model):
    """One of the obligations that a default's lines were netted from."""

    default = models.ForeignKey(Default, models.PROTECT, related_name="+", db_index=False)
    obligation = models.ForeignKey(Obligation, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["default", "obligation"], name="frozen_once")
        ]
        triggers = insert_only()


class Line(models.Model):
    """The defaulter's net position in one issue for one date. Positive is what it was to get."""

    default = models.ForeignKey(Default, models.PROTECT, related_name="lines", db_index=False)
    code = models.CharField(max_length=40)
    issue = models.ForeignKey(Issue, models.PROTECT, related_name="+")
    settles_on = models.DateField()
    face = models.BigIntegerField()
    cash_yen = models.BigIntegerField()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["default", "code"], name="line_once")]
        triggers = insert_only()

    @property
    def side(self) -> Side:
        return Side.of(self.face)
