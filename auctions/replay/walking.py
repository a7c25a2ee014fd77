"""Taking a stream entry by entry, each to the handler of its kind."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from itertools import zip_longest

from auctions.replay.bundle import Entry
from auctions.replay.ledger import Ledger
from auctions.replay.shapes import Data, Shape, Wrong
from journal.rules import Broken
from sheets.dates import JST


@dataclass(frozen=True)
class Kind:
    """The shape of an entry's data, and what checks the entry and applies it to the ledger."""

    shape: Shape
    handler: Callable[[Ledger, Entry, Data], None]


def walk(ledger: Ledger, stream: str, kinds: Mapping[str, Kind]) -> None:
    ledger.replayed.add(stream)
    for entry in ledger.bundle.streams[stream]:
        place = f"Entry {entry.position} of {stream} ({entry.kind}, {shown(entry.at)})"
        try:
            _apply(ledger, entry, kinds)
        except Wrong as error:
            raise Broken(f"{place}: {error}") from None
        except (ArithmeticError, ValueError):
            raise Broken(f"{place}: Its figures are beyond what the rules can work out.") from None


def same(what: str, recorded: object, expected: object) -> None:
    """Names the first difference, however deep it lies."""
    if recorded == expected:
        return
    if isinstance(recorded, dict) and isinstance(expected, dict):
        for name in expected | recorded:
            same(f"{what}, {name}", recorded.get(name), expected.get(name))
    elif isinstance(recorded, list) and isinstance(expected, list):
        for number, pair in enumerate(zip_longest(recorded, expected), start=1):
            same(f"{what}, no. {number}", *pair)
    raise Wrong(f"{what}: the journal has {shown(recorded)}, but it should be {shown(expected)}.")


def shown(value: object) -> str:
    match value:
        case None | []:
            return "nothing"
        case bool():
            return str(value).lower()
        case datetime():
            return f"{value.astimezone(JST):%Y-%m-%d %H:%M:%S.%f} JST"
        case int():
            return f"{value:,}"
        case dict():
            return f"({', '.join(f'{name} {shown(each)}' for name, each in value.items())})"
        case list():
            return ", ".join(map(shown, value[:3])) + (", …" if value[3:] else "")
    return str(value)


def tokyo_date(at: datetime) -> date:
    return at.astimezone(JST).date()


def _apply(ledger: Ledger, entry: Entry, kinds: Mapping[str, Kind]) -> None:
    if entry.kind not in kinds:
        raise Wrong("This kind of entry is unknown here. A newer bundle needs a newer verify.")
    kind, approved = kinds[entry.kind], ledger.approved
    kind.handler(ledger, entry, kind.shape(entry.data))
    if approved and ledger.approved is approved:
        raise Wrong(f"Proposal {approved['proposal']} was approved, but not carried out.")
