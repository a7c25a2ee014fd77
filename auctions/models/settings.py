from datetime import time
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from journal.tables import insert_only


class RuleSettings(models.Model):
    """The figures that a house may set. A change is a new row, and a round keeps its own."""

    first_opens = models.TimeField(_("First stage opens"), default=time(9))
    first_closes = models.TimeField(_("First stage closes"), default=time(11, 30))
    second_opens = models.TimeField(_("Second stage opens"), default=time(9))
    second_closes = models.TimeField(_("Second stage closes"), default=time(11, 30))
    tick = models.DecimalField(
        _("Tick, in yen per ¥100"), max_digits=4, decimal_places=3, default=Decimal("0.001")
    )
    bids_per_lot = models.PositiveSmallIntegerField(_("Bids per firm and lot"), default=10)
    band_per_100 = models.DecimalField(
        _("Far-off band, in yen per ¥100"), max_digits=6, decimal_places=3, default=Decimal("2.000")
    )
    resume_minutes = models.PositiveSmallIntegerField(
        _("Minutes to bid after resuming"), default=10
    )
    reminder_minutes = models.PositiveSmallIntegerField(
        _("Minutes before the close to remind a firm with no bid"), default=15
    )
    hold_after_seconds = models.PositiveIntegerField(
        _("Seconds late after which a close is held"), default=60
    )
    stale_after_days = models.PositiveSmallIntegerField(
        _("Business days after which a price is stale"), default=1
    )

    class Meta:
        triggers = insert_only()

    @classmethod
    def current(cls) -> "RuleSettings":
        """Unsaved, with the usual figures, until a round or a change first needs a row."""
        return cls.objects.order_by("id").last() or cls()

    def stored(self) -> "RuleSettings":
        """The usual figures get row 0, so that storing them cannot undo a change made meanwhile."""
        return self if self.pk is not None else RuleSettings.objects.get_or_create(id=0)[0]

    def figures(self) -> dict[str, object]:
        names = (field.name for field in self._meta.fields if not field.primary_key)
        return {name: getattr(self, name) for name in names}

    def hours(self, stage: int) -> tuple[time, time]:
        if stage == 1:
            return self.first_opens, self.first_closes
        return self.second_opens, self.second_closes
