"""Every stored chain: its signatures, its links, its head and what the last check saw of it."""

from collections.abc import Iterator

from auctions.integrity.findings import Finding, Problem, finding
from auctions.integrity.witness import Heads
from journal import keys
from journal.models import Entry, Stream
from journal.rules import NOTHING_BEFORE, Broken, check_entry

_START = (0, NOTHING_BEFORE)
_ENTRIES, _STREAMS = Entry._meta.db_table, Stream._meta.db_table


class Chains:
    def __init__(self, witnessed: Heads) -> None:
        self.findings: list[Finding] = []
        self.entry_count = 0
        self._ends: Heads = {}
        self._lost = dict(witnessed)

    def genuine_entries(self) -> Iterator[Entry]:
        """Those that the house really signed, stream by stream. Findings gather on the way."""
        trusted = keys.public_keys()
        for entry in Entry.objects.order_by("stream_id", "position").iterator(100):
            self.entry_count += 1
            name, place = entry.stream_id, f"{entry.stream_id} {entry.position}"
            if self._ends.get(name, _START) != (entry.position - 1, entry.previous):
                self.findings.append(finding(Problem.CHAIN_BROKEN, _ENTRIES, place))
            try:
                check_entry(entry.as_record(), trusted)
            except Broken:
                self.findings.append(finding(Problem.ENTRY_CHANGED, _ENTRIES, place))
            else:
                yield entry
            self._ends[name] = entry.position, entry.hash
            if self._lost.get(name) == self._ends[name]:
                del self._lost[name]
        self._check_ends()

    def to_witness(self, witnessed: Heads) -> Heads:
        """A loss is reported until it is put right, and nothing forged is remembered."""
        return witnessed if self.findings else self._ends

    def _check_ends(self) -> None:
        heads = {each.name: (each.position, each.head) for each in Stream.objects.all()}
        for name in sorted(heads.keys() | self._ends.keys()):
            if heads.get(name) != self._ends.get(name, _START):
                self.findings.append(finding(Problem.WRONG_HEAD, _STREAMS, name))
        for name, (position, _hash) in self._lost.items():
            self.findings.append(finding(Problem.CUT_SHORT, _ENTRIES, f"{name} {position}"))
