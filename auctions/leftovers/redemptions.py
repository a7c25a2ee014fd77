"""What a line is taken to be worth when it matures before any trade could settle."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from auctions.leftovers.lines import holding_of, require_open
from auctions.models import Default, Line
from auctions.portfolio import LineState
from auctions.rules.leftovers import redemption_per_100
from bonds.models import Issue, Price
from bonds.rules.kinds import Kind
from bonds.rules.money import cash_yen
from sheets.faults import Conflict, Refused


@dataclass(frozen=True)
class Redemption:
    line: Line
    face: int
    coupon: Decimal
    index_ratio: Decimal

    @property
    def amount_per_100(self) -> Decimal:
        return redemption_per_100(self.line.side, self.coupon, self.index_ratio)

    @property
    def cash_yen(self) -> int:
        return cash_yen(self.face, self.amount_per_100)


def preview(default: Default, line: Line, on: date) -> Redemption:
    holding = holding_of(default, line, on)
    require_open(default, holding)
    if holding.state is not LineState.MATURING:
        raise Conflict.because(
            "not_maturing",
            "A trade in line %(line)s can still settle before it matures.",
            line=line.code,
        )
    return Redemption(line, holding.open_face, line.issue.bond.coupon, _index_ratio(line.issue, on))


def _index_ratio(issue: Issue, on: date) -> Decimal:
    if issue.kind != Kind.INFLATION_LINKED:
        return Decimal(1)
    latest = Price.objects.filter(issue=issue, day__lte=on).order_by("day").last()
    if not latest or latest.index_ratio is None:
        raise Refused.because(
            "no_price", "Load a price of %(issue)s with its index ratio.", issue=issue.code
        )
    return latest.index_ratio
