"""How the demo knows its own database: by a journal stream that it starts only in an empty one."""

from django.db import transaction

from journal import services as journal
from journal.models import Entry
from participants.models import Firm, Person
from sheets.faults import Refused

_STREAM = "demo"


@transaction.atomic
def claim() -> None:
    if _has("demo.claimed"):
        return
    if Entry.objects.exists() or Firm.objects.exists() or Person.objects.exists():
        raise Refused.because(
            "not_the_demos", "This database holds data that the demo did not put there."
        )
    journal.record(_STREAM, "demo.claimed", journal.SYSTEM)


@transaction.atomic
def record_seeded() -> None:
    journal.record(_STREAM, "demo.seeded", journal.SYSTEM)


def is_seeded() -> bool:
    return _has("demo.seeded")


def _has(kind: str) -> bool:
    return Entry.objects.filter(stream=_STREAM, kind=kind).exists()
