"""What each firm did outside its sealed chains. It is replayed first, as bids depend on it."""

from auctions.replay.bundle import Entry
from auctions.replay.ledger import Ledger
from auctions.replay.shapes import CODE, TEXT, Data, Wrong, fields, list_of
from auctions.replay.walking import Kind, same

_CALL = fields(round=CODE, firm=CODE, caller=TEXT)


def _noted(ledger: Ledger, entry: Entry, data: Data) -> None:
    same("The firm", data["firm"], entry.stream.partition("/")[2])


def _accepted(ledger: Ledger, entry: Entry, data: Data) -> None:
    _noted(ledger, entry, data)
    ledger.undertaken.add(data["firm"])


def _viewed(ledger: Ledger, entry: Entry, data: Data) -> None:
    _noted(ledger, entry, data)
    if data["firm"] not in ledger.undertaken:
        raise Wrong(f"Firm {data['firm']} had not accepted the confidentiality notice.")


def _called(ledger: Ledger, entry: Entry, data: Data) -> None:
    _noted(ledger, entry, data)
    ledger.calls[entry.kind, data["round"], data["firm"], data["caller"]] += 1


KINDS = {
    "confidentiality.accepted": Kind(fields(firm=CODE), _accepted),
    "portfolio.viewed": Kind(fields(firm=CODE, round=CODE, through=CODE), _viewed),
    "submission.refused": Kind(fields(round=CODE, firm=CODE, reasons=list_of(CODE)), _noted),
    "telephoned.entered": Kind(_CALL, _called),
    "telephoned.taken": Kind(_CALL, _called),
    "telephoned.rejected": Kind(_CALL, _noted),
}
