"""From the defaulter's obligations to the lines that the house must auction."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from bonds.rules.valuation import Valuation

# About all the JGBs there are. Below it, no award or trade can overflow the database's integers.
LARGEST_LINE = 10**15


class Side(StrEnum):
    """What the house does."""

    SELL = "sell"
    BUY = "buy"

    @classmethod
    def of(cls, face: int) -> "Side":
        """The house sells what the defaulter was to receive, and buys what it was to deliver."""
        return cls.SELL if face > 0 else cls.BUY

    @property
    def sign(self) -> int:
        """The sign of the face that the winner receives. Its money has the other sign."""
        return 1 if self is Side.SELL else -1


@dataclass(frozen=True)
class Position:
    """Face and cash are positive where the defaulter was to receive them."""

    issue: str
    settles_on: date
    face: int
    cash_yen: int


def net(obligations: Iterable[Position], next_business_day: date) -> dict[str, Position]:
    """One line per issue and date, by its code. All that is due by the next day goes together."""
    face: Counter[tuple[str, date]] = Counter()
    cash: Counter[tuple[str, date]] = Counter()
    for leg in obligations:
        key = leg.issue, max(leg.settles_on, next_business_day)
        face[key] += leg.face
        cash[key] += leg.cash_yen
    return {
        issue if day == next_business_day else f"{issue}@{day}": Position(
            issue, day, face[issue, day], cash[issue, day]
        )
        for issue, day in sorted(face)
        if face[issue, day] or cash[issue, day]
    }


def fair_amount_yen(face: int, valuation: Valuation) -> int:
    """What the house would pay a winner for a line's signed face, at reference value."""
    return -valuation.value_yen(face)
