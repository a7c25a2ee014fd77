"""One signed file with all of a default that its reader may see."""

import json
from base64 import b64encode
from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import Q

from auctions import sealing
from auctions.errors import text_withheld
from auctions.locks import lock_default
from auctions.models import Default, Round
from auctions.replay.bundle import FORMAT, hash_of
from journal import clock, keys, rules
from journal import services as journal
from journal.models import Stream
from participants.models import Person
from participants.roles import HOUSE_READERS, require


@text_withheld()
def make_bundle(*, by: Person, default: Default) -> bytes:
    """The download is itself the last entry of the default's stream.

    Under the default's lock nothing is unsealed, and one query reads every head at one instant.
    All up to those heads is insert-only, so it is read with no lock that could delay a close.
    """
    require(by, *HOUSE_READERS)
    with transaction.atomic():
        lock_default(default)
        journal.record(default.code, "bundle.downloaded", by, role=by.role)
        unsealed = list(sealing.unsealed_rounds(by).filter(default=default))
        sealed = list(default.rounds.exclude(id__in=[round.id for round in unsealed]))
        heads = list(Stream.objects.filter(_streams_of(default)).order_by("name"))
        made_at = clock.now()
    withheld = {round.code: _withheld(round, heads) for round in sealed}
    document = {
        "format": FORMAT,
        "default": default.code,
        "is_drill": default.is_drill,
        "made_at": rules.instant(made_at),
        "withheld": withheld,
        "streams": {
            head.name: _entries(head)
            for head in heads
            if head.name.partition("/")[0] not in withheld
        },
        "submissions": [each for round in unsealed for each in _submissions(by, round)],
    }
    return json.dumps(signed(document), ensure_ascii=False, separators=(",", ":")).encode()


def signed(document: dict[str, Any]) -> dict[str, Any]:
    key = keys.signing_key()
    named = document | {"key_id": rules.key_id(key.public_key())}
    digest = hash_of(named)
    signature = b64encode(key.sign(bytes.fromhex(digest))).decode()
    return named | {"hash": digest, "signature": signature}


def _streams_of(default: Default) -> Q:
    code = default.code
    return Q(name=code) | Q(name__startswith=f"{code}/") | Q(name__startswith=f"{code}-R")


def _entries(head: Stream) -> list[dict[str, Any]]:
    entries = head.entries.filter(position__lte=head.position).order_by("position")
    return [entry.as_record() for entry in entries]


def _withheld(round: Round, heads: Iterable[Stream]) -> dict[str, Any]:
    """A head shows how often a firm has submitted, as the turnout does, and nothing of what."""
    return {
        "reason": "cancelled" if round.cancelled_at else "not_tallied",
        "heads": {
            head.name: {"position": str(head.position), "hash": head.head}
            for head in heads
            if head.name.startswith(f"{round.code}/")
        },
    }


def _submissions(by: Person, round: Round) -> list[dict[str, Any]]:
    rows = sealing.submissions_for(by, round).order_by("firm__code", "position")
    return [
        {"round": round.code, "firm": firm, "position": position, "id": str(uuid), "lots": lots}
        for firm, position, uuid, lots in rows.values_list("firm__code", "position", "uuid", "lots")
    ]
