"""From what a firm has won to its trades with the house."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from auctions.rules.allocation import Award
from auctions.rules.first_stage import spread


@dataclass(frozen=True, slots=True)
class Leg:
    """One trade: face of one line, and the cash that the house pays for it."""

    line: str
    face: int
    cash_yen: int


@dataclass(frozen=True, slots=True)
class Win:
    """An award of either stage, with its trades."""

    lot: str
    firm: str
    amount_per_100: Decimal | None
    legs: Sequence[Leg]

    @property
    def face(self) -> int:
        return sum(leg.face for leg in self.legs)

    @property
    def cash_yen(self) -> int:
        return sum(leg.cash_yen for leg in self.legs)


def second_stage_win(award: Award) -> Win:
    return Win(
        award.lot, award.firm, award.amount_per_100, [Leg(award.lot, award.face, award.cash_yen)]
    )


def first_stage_win(lot: str, firm: str, amount_yen: int, at_fair: Sequence[Leg]) -> Win:
    """`at_fair` is each of the lot's lines at its fair amount."""
    amounts = spread(amount_yen, [leg.cash_yen for leg in at_fair])
    legs = [Leg(leg.line, leg.face, cash) for leg, cash in zip(at_fair, amounts, strict=True)]
    return Win(lot, firm, None, legs)
