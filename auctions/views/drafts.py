"""A submission on its way from the desk, through its review, to the service.

The server keeps nothing until it is submitted: every page carries the typed text to the next.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from uuid import UUID, uuid4

from django.http import QueryDict

from auctions.models import Round
from auctions.offer import lots_without_reserves
from auctions.review import OwnBids
from auctions.views import typed
from auctions.views.typed import Reading, Row, Typed


@dataclass(frozen=True)
class Typing:
    round: Round
    lots: Typed
    id: UUID
    seen: int
    firm: str = ""  # with `caller`, for a telephoned bid
    caller: str = ""
    _already_read: dict[tuple[str, tuple[Row, ...]], Reading] = field(default_factory=dict)

    @classmethod
    def posted(cls, round: Round, form: QueryDict) -> "Typing":
        offered, seen = lots_without_reserves(round), form.get("seen", "")
        try:
            chosen_id = UUID(form.get("id", ""))
        except ValueError:
            chosen_id = uuid4()
        return cls(
            round,
            {code: rows for code, rows in typed.typed_in(form).items() if code in offered},
            chosen_id,
            int(seen) if seen.isascii() and seen.isdecimal() and len(seen) < 10 else 0,
            form.get("firm", "").replace("\0", ""),
            form.get("caller", ""),
        )

    @cached_property
    def readings(self) -> dict[str, Reading]:
        return {code: self._read(code) for code in self.lots}

    @property
    def fault_count(self) -> int:
        return sum(len(reading.faults) for reading in self.readings.values())

    def changed_from(self, own: OwnBids) -> "Typing":
        """Only the lots that differ from what the desk showed, so a colleague's are left be."""

        def differs(code: str, rows: list[Row]) -> bool:
            standing = own.on(code)
            if typed.filled(rows) == typed.as_rows(standing):
                return False
            reading = self._read(code)
            is_same = set(reading.bids.values()) == set(standing)
            return bool(reading.faults) or typed.says_withdraw(rows) or not is_same

        return replace(
            self, lots={code: rows for code, rows in self.lots.items() if differs(code, rows)}
        )

    def fields(self) -> Iterator[tuple[str, str]]:
        yield from (("id", str(self.id)), ("seen", str(self.seen)))
        if self.firm or self.caller:
            yield from (("firm", self.firm), ("caller", self.caller))
        yield from typed.as_fields(self.lots)

    def _read(self, code: str) -> Reading:
        key = code, tuple(self.lots[code])
        if key not in self._already_read:
            lot, round = lots_without_reserves(self.round)[code], self.round
            reading = typed.read_lot(
                lot, self.lots[code], round.bid_rules, whole=round.is_first_stage
            )
            self._already_read[key] = reading
        return self._already_read[key]
