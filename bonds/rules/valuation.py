"""What a position is worth at reference prices."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from bonds.rules import arithmetic
from bonds.rules.arithmetic import Bond
from bonds.rules.money import cash_yen, cut


@dataclass(frozen=True)
class Valuation:
    """One issue's reference price for one settlement date, and where it came from."""

    bond: Bond
    settles_on: date
    clean_price: Decimal
    priced_on: date
    from_curve: bool = False
    index_ratio: Decimal = Decimal(1)

    @cached_property
    def accrued(self) -> Decimal:
        return arithmetic.accrued_per_100(self.bond, self.settles_on)

    @cached_property
    def simple_yield(self) -> Decimal:
        return arithmetic.simple_yield(self.bond, self.settles_on, self.clean_price)

    @cached_property
    def value_per_100(self) -> Decimal:
        return self.money_per_100(self.clean_price)

    @cached_property
    def bpv_per_100(self) -> Decimal:
        fall = arithmetic.basis_point_value(self.bond, self.settles_on, self.clean_price)
        return cut(fall * Fraction(self.index_ratio), 7)

    def money_per_100(self, clean_price: Decimal) -> Decimal:
        """The settlement money for ¥100 of face at a clean price."""
        return (clean_price + self.accrued) * self.index_ratio

    def value_yen(self, face: int) -> int:
        return cash_yen(face, self.value_per_100)
