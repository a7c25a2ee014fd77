"""The table of kinds is held against the source of every service."""

import ast
import re

from django.conf import settings

from auctions.audit.kinds import KINDS
from auctions.models import Intervention, Proposal
from loads.models import Load

APPS = ("auctions", "bonds", "config", "loads", "margin", "participants")
KIND = re.compile(r"[a-z_]+\.[a-z_]+")
WRITES = re.compile(r"journal\.(record|append)\(")
# What ends a kind that a service spells as f"round.{…}".
ENDINGS = {
    "round.": Intervention.Kind.values,
    "proposal.": [Proposal.State.REJECTED, Proposal.State.WITHDRAWN],
    "load.": [Load.State.LOADED, Load.State.REFUSED, Load.State.FAILED],
}


def kinds_in(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Constant(str(text)) if KIND.fullmatch(text):
                yield text
            case ast.JoinedStr([ast.Constant(start), _]) if re.fullmatch(r"[a-z_]+\.", start):
                yield from (start + ending for ending in ENDINGS.get(start, ["?"]))


def written():
    for path in (each for app in APPS for each in (settings.ROOT / app).rglob("*.py")):
        source = path.read_text(encoding="utf-8")
        if path.parent.name == "services" or WRITES.search(source):
            yield from kinds_in(source)


def test_every_kind_that_a_service_writes_has_its_wording():
    kinds = set(written())

    assert {"round.extended", "load.refused", "submission.received", "firm.suspended"} <= kinds
    assert kinds - KINDS.keys() == set()


def test_new_kind_is_noticed_however_it_is_spelt():
    source = 'journal.record(s, "novel.kind", by); journal.record(s, f"other.{state}", by)'

    assert set(kinds_in(source)) == {"novel.kind", "other.?"}
