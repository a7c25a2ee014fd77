from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from auctions.models.defaults import Default
from auctions.models.rounds import Round
from journal.tables import changes_only, final_when, never_removed
from participants.models import Person


class Proposal(models.Model):
    """A step that waits for a second member of staff."""

    class Kind(models.TextChoices):
        ANNOUNCE = "announce", _("Announce a round")
        CONFIRM = "confirm", _("Confirm first-stage lots")
        CANCEL = "cancel", _("Cancel a round")
        TEAR_UP = "tear_up", _("Tear up a line")
        END = "end", _("End the default")

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting for approval")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    default = models.ForeignKey(Default, models.PROTECT, related_name="proposals")
    kind = models.CharField(max_length=20, choices=Kind)
    # The round that it concerns or, once an announcement is approved, the round that it made.
    round = models.ForeignKey(Round, models.PROTECT, null=True, related_name="proposals")
    plan = models.JSONField()
    advice = models.TextField()
    proposed_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField()
    state = models.CharField(max_length=20, choices=State, default=State.WAITING)
    decided_by = models.ForeignKey(Person, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    remark = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(
                name="approved_by_another",
                condition=~Q(state="approved", decided_by=F("proposed_by")),
            )
        ]
        triggers = [
            changes_only("round_id", "state", "decided_by_id", "decided_at", "remark"),
            final_when("OLD.state <> 'waiting'"),
            *never_removed(),
        ]

    def get_absolute_url(self) -> str:
        return f"/proposals/{self.id}/"
