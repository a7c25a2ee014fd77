from datetime import datetime

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from journal.tables import changes_only, final_when, never_removed
from margin.models.collateral import ACCOUNT_ONLY_FOR_MARGIN, InPot
from margin.models.runs import Run


class CallQuerySet(models.QuerySet["Call"]):
    def outstanding(self) -> "CallQuerySet":
        """Open or overdue, the earliest deadline first."""
        return self.filter(closed_at=None).order_by("due_at", "id")


class Call(InPot):
    """A demand for collateral. A pot's outstanding calls never ask for the same yen twice."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        OVERDUE = "overdue", _("Overdue")
        MET = "met", _("Met")
        MET_LATE = "met_late", _("Met late")
        SUPERSEDED = "superseded", _("Superseded")
        RELEASED = "released", pgettext_lazy("margin call", "Released")

    # The run that gave the requirement. None for a fund requirement that staff set.
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="calls")
    requirement_yen = models.BigIntegerField()
    deposited_yen = models.BigIntegerField()  # when it was called
    amount_yen = models.BigIntegerField()  # the shortfall, less what earlier calls still ask for
    paid_yen = models.BigIntegerField(default=0)
    called_at = models.DateTimeField()
    due_at = models.DateTimeField()
    state = models.CharField(max_length=12, choices=State, default=State.OPEN)
    overdue_at = models.DateTimeField(null=True)  # when it was marked
    closed_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)  # for a release

    objects = CallQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(condition=ACCOUNT_ONLY_FOR_MARGIN, name="call_has_a_pot"),
            models.CheckConstraint(
                condition=Q(amount_yen__gt=0, paid_yen__gte=0, paid_yen__lte=F("amount_yen")),
                name="call_asks_for_something",
            ),
            models.CheckConstraint(
                condition=Q(state__in=["open", "overdue"], closed_at__isnull=True)
                | (~Q(state__in=["open", "overdue"]) & Q(closed_at__isnull=False)),
                name="call_closed_unless_outstanding",
            ),
        ]
        indexes = [models.Index(fields=["due_at"], condition=Q(state="open"), name="open_calls")]
        triggers = [
            *never_removed(),
            changes_only("paid_yen", "state", "overdue_at", "closed_at", "reason"),
            final_when("OLD.closed_at IS NOT NULL"),
        ]

    def get_absolute_url(self) -> str:
        return f"/margin/calls/{self.pk}/"

    @property
    def outstanding_yen(self) -> int:
        return 0 if self.closed_at else self.amount_yen - self.paid_yen

    @property
    def already_called_yen(self) -> int:
        """The part of the shortfall that other calls were asking for."""
        return self.requirement_yen - self.deposited_yen - self.amount_yen

    def is_overdue(self, now: datetime) -> bool:
        """From the deadline's own instant, whether or not the sweep has marked it yet."""
        return self.closed_at is None and now >= self.due_at
