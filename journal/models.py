from typing import Any

import pgtrigger
from django.db import models

from journal import rules
from journal.tables import insert_only, never_truncated


class Stream(models.Model):
    """The head of one chain. Whoever holds this row's lock writes the next entry."""

    name = models.TextField(primary_key=True)
    position = models.PositiveIntegerField(default=0)
    head = models.CharField(max_length=64, default=rules.NOTHING_BEFORE)

    class Meta:
        triggers = [
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
            pgtrigger.Protect(
                name="only_advances",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition("NEW.position <> OLD.position + 1"),
            ),
            never_truncated(),
        ]


class Entry(models.Model):
    stream = models.ForeignKey(Stream, models.PROTECT, related_name="entries", db_index=False)
    position = models.PositiveIntegerField()
    at = models.DateTimeField()
    kind = models.TextField()
    actor = models.TextField()
    data = models.JSONField()
    previous = models.CharField(max_length=64)
    key_id = models.CharField(max_length=16)
    hash = models.CharField(max_length=64)
    signature = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["stream", "position"], name="one_chain")]
        triggers = insert_only()

    def as_record(self) -> dict[str, Any]:
        return {
            "stream": self.stream_id,
            "position": self.position,
            "at": rules.instant(self.at),
            "kind": self.kind,
            "actor": self.actor,
            "data": self.data,
            "previous": self.previous,
            "key_id": self.key_id,
            "hash": self.hash,
            "signature": self.signature,
        }
