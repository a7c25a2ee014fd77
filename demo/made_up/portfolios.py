"""Positions for a firm to default on, each with a counterparty so that the house is matched."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import count, islice
from random import Random

from bonds.rules.calendar import Calendar
from bonds.rules.money import cash_yen
from sheets.dates import JST
from sheets.export import to_csv
from sheets.faults import Refused

_STEP = 100_000_000
_FACES_IN_STEPS = (10, 15, 20, 25, 30, 40, 50, 60, 80, 120, 400)
# Room for a run that crosses midnight into the longest of holidays.
_LEEWAY = timedelta(days=14)
_FURTHEST_FORWARD = timedelta(days=365)


@dataclass(frozen=True)
class Tradable:
    issue: str
    matures_on: date
    value_per_100: Decimal


@dataclass(frozen=True)
class Position:
    bond: Tradable
    settles_on: date
    is_forward: bool
    face: int


def positions(
    bonds: Sequence[Tradable], lines: int, today: date, chance: Random, forward: int = 0
) -> list[Position]:
    """Each nets to a line of its own. At least `forward` settle later: more if issues run out."""
    spot_day = Calendar().after(today)
    usable = [bond for bond in bonds if bond.matures_on > spot_day + _LEEWAY]
    chance.shuffle(usable)
    slots = [(bond, spot_day) for bond in usable[: lines - forward]]
    slots += islice(_forward_slots(usable, today), lines - len(slots))
    if len(slots) < lines:
        raise Refused.because(
            "too_few_issues",
            "The issues that are outstanding today and can be priced make only %(count)s lines.",
            count=len(slots),
        )
    return [Position(bond, day, day != spot_day, _signed_face(chance)) for bond, day in slots]


def obligations_csv(
    held: Mapping[str, Sequence[Position]],
    counterparties: Sequence[str],
    today: date,
    chance: Random,
) -> str:
    """`held` is by account, and `counterparties` are accounts too."""
    assumed_at = datetime.combine(Calendar().before(today), time(15), JST)
    numbers, rows = count(1), []
    for account, own in held.items():
        others = [other for other in counterparties if other != account]
        for position in own:
            kind = "specific_repo" if position.is_forward else "outright"
            about = position.bond.issue, kind, position.settles_on
            for face in _legs(position, chance):
                # Dealt before the market moved, so a close-out at today's prices gains or loses.
                moved = 1 + Decimal(chance.randint(-2, 8) * (1 if face > 0 else -1)) / 1000
                cash = -cash_yen(face, position.bond.value_per_100 * moved)
                for party, sign in ((account, 1), (chance.choice(others), -1)):
                    code = f"OB-{next(numbers)}"
                    rows.append((today, code, party, *about, sign * face, sign * cash, assumed_at))
    heading = [
        "as_of",
        "id",
        "account",
        "issue",
        "kind",
        "settlement",
        "face",
        "cash",
        "assumed_at",
    ]
    return to_csv(heading, rows)


def _forward_slots(bonds: Sequence[Tradable], today: date) -> Iterator[tuple[Tradable, date]]:
    calendar, day = Calendar(), today + _LEEWAY
    while (day := calendar.after(day)) < today + _FURTHEST_FORWARD:
        yield from ((bond, day) for bond in bonds if bond.matures_on > day)


def _signed_face(chance: Random) -> int:
    return chance.choice(_FACES_IN_STEPS) * _STEP * chance.choice((1, 1, -1))


def _legs(position: Position, chance: Random) -> list[int]:
    """Some lines are what is left of a purchase and a sale."""
    if position.is_forward or chance.random() < 0.5:
        return [position.face]
    offset = chance.randint(1, 9) * _STEP * (1 if position.face > 0 else -1)
    return [position.face + offset, -offset]
