"""The bundle as a signed file: that nothing in it has changed since the house made it."""

from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from typing import Any

from cryptography.exceptions import InvalidSignature

from auctions.replay import shapes
from auctions.replay.reading import Keys, read_document
from auctions.replay.shapes import CODE, HASH, INSTANT, OBJECT, POSITION, TEXT, Data, Wrong, fields
from auctions.rules import submissions
from journal.rules import NOTHING_BEFORE, Broken, canonical, check_chain

FORMAT = "nyusatsu-audit/1"

HEADS = shapes.by_code(fields(position=shapes.WHOLE, hash=HASH))
ENTRY = fields(
    stream=CODE,
    position=POSITION,
    at=INSTANT,
    kind=CODE,
    actor=TEXT,
    data=OBJECT,
    previous=HASH,
    key_id=CODE,
    hash=HASH,
    signature=TEXT,
)
_BUNDLE = fields(
    format=TEXT,
    default=CODE,
    is_drill=shapes.FLAG,
    made_at=INSTANT,
    streams=shapes.by_code(shapes.list_of(ENTRY)),
    submissions=shapes.list_of(
        fields(round=CODE, firm=CODE, position=POSITION, id=shapes.SUBMISSION_ID, lots=OBJECT)
    ),
    withheld=shapes.by_code(fields(reason=shapes.one_of("not_tallied", "cancelled"), heads=HEADS)),
    key_id=CODE,
    hash=HASH,
    signature=TEXT,
)


@dataclass(frozen=True)
class Entry:
    stream: str
    position: int
    at: datetime
    kind: str
    actor: str
    data: Data
    previous: str
    key_id: str
    hash: str
    signature: str


@dataclass(frozen=True)
class Bundle:
    default: str
    is_drill: bool
    made_at: datetime
    streams: Mapping[str, list[Entry]]
    submissions: Mapping[tuple[str, int], Data]  # by the stream and position of their entries
    withheld: Mapping[str, Data]  # by round
    key_id: str
    hash: str

    def heads(self, round: str) -> Data:
        """Where each firm's chain in a round ends."""
        if round in self.withheld:
            return dict(self.withheld[round]["heads"])
        return {
            name: {"position": len(own), "hash": own[-1].hash if own else NOTHING_BEFORE}
            for name, own in self.streams.items()
            if name.startswith(f"{round}/")
        }


def hash_of(document: Mapping[str, Any]) -> str:
    signed = {name: value for name, value in document.items() if name not in ("hash", "signature")}
    return sha256(canonical(signed)).hexdigest()


def digest_of(content: Mapping[str, Any]) -> str:
    try:
        digest = submissions.digest(*(content[name] for name in ("round", "firm", "id", "lots")))
    except ValueError:
        raise Broken("A submission holds text that is not valid Unicode.") from None
    return digest.hex()


def read_bundle(content: bytes, keys: Keys) -> Bundle:
    """The parts are checked before the whole, since their faults say where the change is."""
    document = read_document(content, FORMAT)
    try:
        read = _BUNDLE(document)
    except Wrong as error:
        raise Broken(f"The bundle is malformed: {error}") from None
    if read["key_id"] not in keys:
        raise Broken(
            f"The bundle names the key {read['key_id']}, which is not in the public key file."
            " Check that the file is this house's, and holds its newest key."
        )
    for name, records in document["streams"].items():
        check_chain(name, records, keys)
    streams = {name: [Entry(**each) for each in own] for name, own in read["streams"].items()}
    contents = _match_submissions(read["submissions"], streams)
    _check_signature(document, keys)
    return Bundle(
        read["default"],
        read["is_drill"],
        read["made_at"],
        streams,
        contents,
        read["withheld"],
        read["key_id"],
        read["hash"],
    )


def _match_submissions(
    contents: list[Data], streams: Mapping[str, list[Entry]]
) -> dict[tuple[str, int], Data]:
    received = {
        (entry.stream, entry.position): entry.data.get("digest")
        for own in streams.values()
        for entry in own
        if entry.kind == "submission.received"
    }
    matched: dict[tuple[str, int], Data] = {}
    for content in contents:
        place = f"{content['round']}/{content['firm']}", content["position"]
        name = f"Submission {place[1]} of {place[0]}"
        if place in matched:
            raise Broken(f"{name} is in the bundle twice.")
        if place not in received:
            raise Broken(f"{name} has no entry to show that it was received.")
        if digest_of(content) != received[place]:
            raise Broken(f"{name} does not match the digest in its receipt: it has been changed.")
        matched[place] = content
    if dropped := received.keys() - matched.keys():
        stream, position = min(dropped)
        raise Broken(f"Submission {position} of {stream} was received, but its bids are missing.")
    return matched


def _check_signature(document: Data, keys: Keys) -> None:
    try:
        expected = hash_of(document)
    except ValueError:
        raise Broken("The bundle holds text that is not valid Unicode.") from None
    if expected != document["hash"]:
        raise Broken(
            "The bundle does not match its hash: something has been changed, removed, added or"
            " reordered since it was signed."
        )
    try:
        signature = b64decode(document["signature"], validate=True)
        keys[document["key_id"]].verify(signature, bytes.fromhex(expected))
    except (InvalidSignature, ValueError):
        signature = None
    # Base64 has spare bits, so several spellings decode alike.
    if signature is None or b64encode(signature).decode() != document["signature"]:
        raise Broken("The bundle has a wrong signature.")
