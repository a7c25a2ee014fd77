"""A submission on its way from the desk, through its review, to the service.

The server keeps nothing until it is submitted: every page carries the typed text to the next.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from uuid import UUID, uuid4

from django.http import QueryDict

from auctions.models import Round
from auctions.offer import lots_without_reserves
from auctions.review import OwnBids
from auctions.views import typed
from auctions.views.typed import Reading, Typed


@dataclass(frozen=True)
class Typing:
    round: Round
    lots: Typed
    id: UUID
    seen: int
    firm: str = ""  # with `caller`, for a telephoned bid
    caller: str = ""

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
        offered, rules, whole = (
            lots_without_reserves(self.round),
            self.round.bid_rules,
            self.round.is_first_stage,
        )
        return {
            code: typed.read_lot(offered[code], rows, rules, whole=whole)
            for code, rows in self.lots.items()
        }

    @property
    def fault_count(self) -> int:
        return sum(len(reading.faults) for reading in self.readings.values())

    def changed_from(self, own: OwnBids) -> "Typing":
        """Only the lots that differ from what the desk showed, so a colleague's are left be."""
        retyped = {
            code: rows
            for code, rows in self.lots.items()
            if typed.filled(rows) != typed.as_rows(own.on(code))
        }
        changed = {
            code: retyped[code]
            for code, reading in replace(self, lots=retyped).readings.items()
            if reading.faults
            or typed.says_withdraw(retyped[code])
            or set(reading.bids.values()) != set(own.on(code))
        }
        return replace(self, lots=changed)

    def fields(self) -> Iterator[tuple[str, str]]:
        yield from (("id", str(self.id)), ("seen", str(self.seen)))
        if self.firm or self.caller:
            yield from (("firm", self.firm), ("caller", self.caller))
        yield from typed.as_fields(self.lots)
