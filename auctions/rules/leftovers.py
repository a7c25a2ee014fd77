"""Ending open face outside a round. All of it is our assumption, and none a published rule."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from auctions.rules.bids import TOO_LARGE_PER_100
from auctions.rules.portfolio import Side, fair_amount_yen
from bonds.rules.money import cut, share
from bonds.rules.valuation import Valuation
from sheets.faults import Fault, fault

# Accrued interest has seven decimals, and an index ratio adds five.
AMOUNT_PLACES = 12


@dataclass(frozen=True, slots=True)
class Part:
    """What a tear-up takes from one survivor. Cash is what the house pays it."""

    firm: str
    held_face: int
    face: int
    cash_yen: int


def trade_code(default: str, firm: str | None, number: int) -> str:
    """Each firm's trades are numbered apart, so that a code says nothing of the others'."""
    return f"{default}-{firm}-L{number}" if firm else f"{default}-L{number}"


def check_face(face: int, open_face: int, unit: int) -> Iterator[Fault]:
    if face <= 0 or face % unit:
        yield fault(
            "off_unit",
            "The face must be a positive multiple of ¥%(unit)s.",
            field="face",
            unit=f"{unit:,}",
        )
    elif face > open_face:
        yield fault(
            "more_than_open",
            "This is more than the line's open face of ¥%(face)s.",
            field="face",
            face=f"{open_face:,}",
        )


def check_amount(amount_per_100: Decimal, side: Side) -> Iterator[Fault]:
    """No tick applies: a market price plus accrued interest falls on none."""
    field = "amount_per_100"
    if not amount_per_100.is_finite() or abs(amount_per_100) >= TOO_LARGE_PER_100:
        yield fault("out_of_range", "This comes to ¥1,000 or more per ¥100.", field=field)
    elif side is Side.SELL and amount_per_100 >= 0:
        yield fault(
            "wrong_sign",
            "The house sells this line and is paid, so the amount must be negative.",
            field=field,
        )
    elif side is Side.BUY and amount_per_100 <= 0:
        yield fault(
            "wrong_sign",
            "The house buys this line and pays, so the amount must be positive.",
            field=field,
        )
    elif cut(amount_per_100, AMOUNT_PLACES) != amount_per_100:
        yield fault(
            "too_precise", "Give at most %(places)s decimals.", field=field, places=AMOUNT_PLACES
        )


def tear_up(
    side: Side, open_face: int, unit: int, held: Mapping[str, int], valuation: Valuation
) -> list[Part]:
    """`held` is each survivor's face on the other side. Where it is too little, all of it goes.

    Whole units are shared by largest remainder, lower firm codes first among equals. The fair
    amount is then shared by face, so that the parts add up to it exactly.
    """
    firms = sorted(firm for firm, face in held.items() if face >= unit)
    units = [held[firm] // unit for firm in firms]
    if not (taken := min(open_face // unit, sum(units))):
        return []
    faces = [count * unit for count in share(taken, units)]
    amounts = share(fair_amount_yen(side.sign * taken * unit, valuation), faces)
    return [
        Part(firm, held[firm], face, cash)
        for firm, face, cash in zip(firms, faces, amounts, strict=True)
    ]


def redemption_per_100(side: Side, coupon: Decimal, index_ratio: Decimal) -> Decimal:
    """Principal and the last half-year's coupon, in the sign of a bid.

    An index ratio scales both, but never takes the principal below par.
    """
    return -side.sign * (100 * max(index_ratio, Decimal(1)) + coupon / 2 * index_ratio)
