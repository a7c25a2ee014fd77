"""A dishonest house, which holds the key and signs whatever it has changed."""

import json
from base64 import b64encode

from auctions.replay import bundle
from journal import rules


def entry(document, kind, round=None):
    """The last of its kind in the default's stream."""
    return [
        each
        for each in document["streams"]["D1"]
        if each["kind"] == kind and round in (None, each["data"].get("round"))
    ][-1]


def content(document, stream, position):
    (found,) = (
        each
        for each in document["submissions"]
        if (f"{each['round']}/{each['firm']}", each["position"]) == (stream, position)
    )
    return found


def signed_again(document, key, *, heads=True):
    """With every digest, link and signature made good, and the heads at each close if asked."""
    streams = document["streams"]
    for each in document["submissions"]:
        received = streams[f"{each['round']}/{each['firm']}"][each["position"] - 1]
        received["data"]["digest"] = bundle.digest_of(each)
    ends = {name: _chain(own, key) for name, own in streams.items()}
    for each in streams["D1"] if heads else []:
        if recorded := each["data"].get("heads"):
            recorded.update({name: ends[name] for name in recorded if name in ends})
    _chain(streams["D1"], key)
    _sign(document, bundle.hash_of(document), key)
    return json.dumps(document).encode()


def _chain(entries, key):
    previous = rules.NOTHING_BEFORE
    for position, each in enumerate(entries, start=1):
        each.update(position=position, previous=previous)
        previous = rules.hash_of(each)
        if previous != each["hash"]:
            _sign(each, previous, key)
    return {"position": str(len(entries)), "hash": previous}


def _sign(record, digest, key):
    record.update(hash=digest, signature=b64encode(key.sign(bytes.fromhex(digest))).decode())
