"""Anything done to a bundle by someone without the key, and any shape of data by one with it."""

import json

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from auctions.replay.reading import read_keys
from auctions.replay.verifying import verify
from journal.rules import Broken
from tests.audit.forging import signed_again

VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-9, 9) | st.text(max_size=3) | st.integers().map(str),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=3,
)
QUICK = {"deadline": None, "suppress_health_check": list(HealthCheck)}


def places(value):
    """Every container, with each of its keys."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def alter(data, within):
    parent, key = within[data.draw(st.integers(0, 10**6)) % len(within)]
    value = parent[key]
    match data.draw(st.sampled_from(["retype", "change", "remove", "add", "reorder"])):
        case "retype" if isinstance(value, str) and value:
            at = data.draw(st.integers(0, len(value) - 1))
            parent[key] = value[:at] + data.draw(st.sampled_from("019aA-")) + value[at + 1 :]
        case "remove":
            del parent[key]
        case "add" if isinstance(parent, list):
            parent.insert(key, data.draw(st.just(value) | VALUES))
        case "add":
            parent[key + "0"] = data.draw(st.just(value) | VALUES)
        case "reorder":
            other = data.draw(
                st.sampled_from(list(parent) if isinstance(parent, dict) else range(len(parent)))
            )
            parent[key], parent[other] = parent[other], value
        case _:
            parent[key] = data.draw(VALUES)


@settings(max_examples=150, **QUICK)
@given(data=st.data())
def test_changing_removing_adding_or_reordering_anything_fails(saga, data):
    document = saga.document("for staff")
    before = json.dumps(document, sort_keys=True)
    part = data.draw(st.sampled_from(["top", "streams", "submissions", "withheld"]))
    top = [(document, key) for key in document]
    alter(data, top if part == "top" else list(places(document[part])))
    assume(json.dumps(document, sort_keys=True) != before)

    with pytest.raises(Broken):
        verify(json.dumps(document).encode(), read_keys(saga.pem))


@settings(max_examples=60, **QUICK)
@given(data=st.data())
def test_signed_nonsense_gets_a_verdict_and_never_a_crash(saga, data):
    document = saga.document()
    entries = document["streams"]["D1"]
    alter(data, [place for each in entries for place in places(each["data"])])
    forged = signed_again(document, saga.signing_key, heads=False)

    try:
        verdict = f"{verify(forged, read_keys(saga.pem)).bundle.default} verified"
    except Broken as error:
        verdict = str(error)
    assert "D1" in verdict


def test_another_spelling_of_the_same_signature_fails(saga):
    document = saga.document()
    signature = document["signature"]
    document["signature"] = signature[:-3] + chr(ord(signature[-3]) + 1) + "=="

    with pytest.raises(Broken, match="wrong signature"):
        verify(json.dumps(document).encode(), read_keys(saga.pem))
