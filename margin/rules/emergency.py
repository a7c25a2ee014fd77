"""Emergency margin: runs 2 and 3 are raised after a violent morning in the future."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from bonds.rules.money import round_up

_STEP = Decimal("0.1")


@dataclass(frozen=True)
class Morning:
    """The long-term future's last settlement price, and its price at the morning's close."""

    previous_price: Decimal
    price: Decimal

    @property
    def move_percent(self) -> Fraction:
        return abs(Fraction(self.price) / Fraction(self.previous_price) - 1) * 100


def multiplier(morning: Morning, factor_percent: Decimal, highest: Decimal) -> Decimal:
    move, factor = morning.move_percent, Fraction(factor_percent)
    if move <= factor:
        return Decimal(1)
    if move >= factor * Fraction(highest):
        return highest
    return min(round_up(move / factor, _STEP), highest)


def taken_with(firm: int, parents: Mapping[int, int]) -> list[int]:
    """The parent that guarantees a firm, and the firms that it guarantees in its turn."""
    guaranteed = {each for each, parent in parents.items() if parent == firm}
    return sorted(guaranteed | ({parents[firm]} if firm in parents else set()))


def raise_by(own: Fraction, of_others: Fraction, multiplier: Decimal) -> Fraction:
    """What is raised is the firm's margin added to that of those it is taken with."""
    return (own + of_others) * Fraction(multiplier) - own if multiplier > 1 else Fraction(0)
