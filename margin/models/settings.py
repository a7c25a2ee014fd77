from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models

from journal.services import plain
from journal.tables import insert_only
from margin.rules.figures import Figures


class MarginSettings(models.Model):
    """A change is a new row, so that a run keeps the figures that it used."""

    stored = models.JSONField()

    class Meta:
        triggers = insert_only()

    @classmethod
    def current(cls) -> "MarginSettings":
        """Unsaved, with the usual figures, until a run or a change first needs a row."""
        return cls.objects.order_by("id").last() or cls.of(Figures())

    @classmethod
    def of(cls, figures: Figures) -> "MarginSettings":
        return cls(stored=plain(asdict(figures)))

    @property
    def figures(self) -> Figures:
        usual = asdict(Figures())
        return Figures(**{name: _like(usual[name], text) for name, text in self.stored.items()})


def _like(usual: Any, stored: Any) -> Any:
    match usual:
        case tuple():
            return tuple(_like(usual[0], each) for each in stored)
        case date():
            return date.fromisoformat(stored)
        case Decimal():
            return Decimal(stored)
    return int(stored)
