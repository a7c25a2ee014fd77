"""Every firm's positions, as they stand today and as they stood on the days before."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from random import Random

from bonds.rules.calendar import Calendar
from demo.made_up.firms import MadeUpFirm
from demo.made_up.portfolios import Position, Tradable, obligations_csv


@dataclass(frozen=True)
class Book:
    firms: Sequence[MadeUpFirm]
    bonds: Sequence[Tradable]
    held: Mapping[str, Sequence[Position]]  # by account
    counterparties: Sequence[str]
    seed: str

    def obligations_csv(self, day: date, percent: int = 100) -> str:
        """The same lines with the same counterparties, at a percentage of today's size."""
        spot_day = Calendar().after(day)
        held = {
            account: [
                replace(
                    each,
                    face=each.face * percent // 100,
                    settles_on=each.settles_on if each.is_forward else spot_day,
                )
                for each in own
            ]
            for account, own in self.held.items()
        }
        return obligations_csv(held, self.counterparties, day, Random(self.seed))
