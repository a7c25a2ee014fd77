"""Writing to the journal. An entry commits or rolls back with the change that it records."""

from base64 import b64encode
from collections.abc import Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any
from uuid import UUID

from journal import clock, keys, rules
from journal.models import Entry, Stream

HOUSE = "house"  # the stream of all that belongs to no default
SYSTEM = "system"  # the actor where no person acts


def lock(name: str) -> Stream:
    """Hold a stream's head until the transaction ends."""
    head = Stream.objects.select_for_update(no_key=True).filter(name=name)
    if not (found := list(head)):
        Stream.objects.bulk_create([Stream(name=name)], ignore_conflicts=True)
        found = list(head.all())
    return found[0]


def record(stream: str, kind: str, actor: object, /, **data: object) -> Entry:
    head = lock(stream)
    return append(head, kind, actor, at=clock.now(), data=data)


def append(
    head: Stream, kind: str, actor: object, *, at: datetime, data: Mapping[str, object]
) -> Entry:
    """For a caller that has locked the head and read the clock, to decide by that very instant."""
    key = keys.signing_key()
    entry = Entry(
        stream=head,
        position=head.position + 1,
        at=at,
        kind=kind,
        actor=str(actor),
        data=plain(data),
        previous=head.head,
        key_id=rules.key_id(key.public_key()),
    )
    entry.hash = rules.hash_of(entry.as_record())
    entry.signature = b64encode(key.sign(bytes.fromhex(entry.hash))).decode()
    entry.save(force_insert=True)
    head.position, head.head = entry.position, entry.hash
    head.save(update_fields=["position", "head"])
    return entry


def plain(value: Any) -> Any:
    """JSON in which every number is a string, so that no reader can lose a digit."""
    match value:
        case None | bool():
            return value
        case str() | int() | UUID():
            return str(value)
        case Mapping():
            return {str(name): plain(each) for name, each in value.items()}
        case list() | tuple():
            return [plain(each) for each in value]
        case Decimal():
            return f"{value:f}"
        case datetime():
            return rules.instant(value)
        case date() | time():
            return value.isoformat()
        case bytes():
            return value.hex()
    raise TypeError(f"A {type(value).__name__} cannot go in the journal")
