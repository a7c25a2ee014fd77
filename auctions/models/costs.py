from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from auctions.models.defaults import Default
from journal.tables import insert_only
from participants.models import Person


class Cost(models.Model):
    """Money outside the trades that counts in the loss. Positive where the house pays."""

    class Kind(models.TextChoices):
        FUNDING = "funding", _("Funding or borrowing bonds")
        FEE = "fee", _("Fees and commissions")
        COUPON = "coupon", _("Coupon")
        OTHER = "other", _("Other cost")

    default = models.ForeignKey(Default, models.PROTECT, related_name="costs", db_index=False)
    number = models.PositiveIntegerField()  # within its default
    kind = models.CharField(max_length=20, choices=Kind)
    amount_yen = models.BigIntegerField()
    note = models.TextField()
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    recorded_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["default", "number"], name="cost_once"),
            models.CheckConstraint(name="cost_has_amount", condition=~Q(amount_yen=0)),
        ]
        triggers = insert_only()
