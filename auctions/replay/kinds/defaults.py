"""A default's beginning and end, and the downloads of its bundle."""

from auctions.replay.bundle import Entry
from auctions.replay.kinds.proposals import carry_out
from auctions.replay.ledger import Ledger, Line
from auctions.replay.shapes import (
    CODE,
    DAY,
    FLAG,
    TEXT,
    WHOLE,
    Data,
    Wrong,
    fields,
    list_of,
    one_of,
    or_null,
)
from auctions.replay.walking import Kind


def _declared(ledger: Ledger, entry: Entry, data: Data) -> None:
    if entry.position != 1:
        raise Wrong("The default is declared twice.")
    if data["is_drill"] != ledger.bundle.is_drill:
        raise Wrong("The bundle and the declaration disagree on whether this is a drill.")
    ledger.defaulter = data["firm"]
    ledger.lines = {
        line["line"]: Line(line["settles_on"], line["face"], line["cash_yen"])
        for line in data["lines"]
    }
    if len(ledger.lines) < len(data["lines"]):
        raise Wrong("Two lines have the same code.")


def _ended(ledger: Ledger, entry: Entry, data: Data) -> None:
    carry_out(ledger, entry, "end", fields())
    ledger.require_running()
    for round in ledger.rounds.values():
        if round.unsettled_lots:
            raise Wrong(f"{round.code} was still running or undecided.")
    for code, line in ledger.lines.items():
        if line.open_face and not ledger.bundle.is_drill:
            raise Wrong(f"Line {code} still had {line.open_face:,} of open face.")
    ledger.is_ended = True


def _downloaded(ledger: Ledger, entry: Entry, data: Data) -> None:
    ledger.reader_role = data["role"]


KINDS = {
    "default.declared": Kind(
        fields(
            firm=CODE,
            is_drill=FLAG,
            reason=TEXT,
            obligations_as_of=or_null(DAY),
            lines=list_of(fields(line=CODE, settles_on=DAY, face=WHOLE, cash_yen=WHOLE)),
        ),
        _declared,
    ),
    "default.ended": Kind(fields(), _ended),
    "bundle.downloaded": Kind(fields(role=one_of("staff", "auditor")), _downloaded),
}
