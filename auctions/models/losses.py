from django.db import models

from auctions.models.defaults import Default
from journal.tables import insert_only


class FinalLoss(models.Model):
    """What a second person approved in ending a default, in the form that the journal has it."""

    default = models.OneToOneField(Default, models.PROTECT, related_name="final_loss")
    loss = models.JSONField()
    order = models.JSONField(null=True)  # by firm, its place in the bidding order
    sharing = models.JSONField()

    class Meta:
        triggers = insert_only()
