"""What goes into a session and what comes out. A sen is ¥0.01 per ¥100, which is the tick."""

from dataclasses import dataclass
from datetime import time
from decimal import Decimal
from enum import StrEnum

from sheets.faults import Refused

OPENS_AT, CLOSES_AT = time(12, 30), time(14)
UNIT = 50_000


class Side(StrEnum):
    SELL = "sell"
    BUY = "buy"


@dataclass(frozen=True, slots=True)
class Order:
    id: str
    participant: str
    side: Side
    price_sen: int
    face: int
    at: time

    @property
    def price(self) -> Decimal:
        return per_100(self.price_sen)


@dataclass(frozen=True, slots=True)
class Reduction:
    order: str
    face: int  # to take off
    at: time


@dataclass(frozen=True, slots=True)
class Cancellation:
    order: str
    at: time


@dataclass(frozen=True, slots=True)
class Halt:
    at: time


@dataclass(frozen=True, slots=True)
class Resumption:
    at: time


Instruction = Order | Reduction | Cancellation | Halt | Resumption


@dataclass(frozen=True, slots=True)
class Fill:
    buy: str
    sell: str
    price_sen: int
    face: int
    at: time

    @property
    def price(self) -> Decimal:
        return per_100(self.price_sen)


@dataclass(frozen=True, slots=True)
class Quote:
    """Shown in place of a trade: by buyers above the last price, and by sellers below it."""

    side: Side
    price_sen: int
    at: time

    @property
    def price(self) -> Decimal:
        return per_100(self.price_sen)


def in_sen(price: Decimal) -> int:
    if price <= 0:
        raise Refused.because("bad_price", "A price must be above zero.")
    numerator, denominator = price.as_integer_ratio()
    if 100 % denominator:
        raise Refused.because("off_tick", "A price on the exchange must be a multiple of 0.01.")
    return numerator * 100 // denominator


def per_100(price_sen: int) -> Decimal:
    return Decimal(price_sen).scaleb(-2)
