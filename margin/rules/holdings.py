"""From an account's lines to its net position in each issue."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from margin.rules.market import Market


class Line(NamedTuple):
    """An account's net obligations in one issue for one date. Positive is what it receives."""

    issue: str
    settles_on: date
    face: int
    cash_yen: int
    general_face: int = 0  # the part of the face that is general-collateral repos
    late_face: int = 0  # the part of that assumed after 14:00 on the business day before

    def as_of_the_day_before(self) -> "Line":
        late = self.late_face
        return Line(
            self.issue, self.settles_on, self.face - late, self.cash_yen, self.general_face - late
        )


@dataclass(slots=True)
class Holding:
    face: int = 0
    general_face: int = 0
    value_yen: int = 0
    yen_days: int = 0  # each line's value times its days to settlement


def net(lines: Iterable[Line], market: Market, counted_from: date) -> dict[str, Holding]:
    """By issue, in the order of their codes."""
    holdings: dict[str, Holding] = {}
    for issue, settles_on, face, _, general_face, _ in lines:
        if not (face or general_face):
            continue
        if (holding := holdings.get(issue)) is None:
            holding = holdings[issue] = Holding()
        value_yen = market.value_yen(issue, settles_on, face)
        holding.face += face
        holding.general_face += general_face
        holding.value_yen += value_yen
        holding.yen_days += value_yen * (settles_on - counted_from).days
    return {issue: holdings[issue] for issue in sorted(holdings)}
