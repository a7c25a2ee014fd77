"""A firm's stress loss: the worst curve move, fail charges and the cost of funding."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from bonds.rules.arithmetic import years_left
from bonds.rules.curves import YieldCurve, uncut_price
from margin.rules.exact import parts_in_yen
from margin.rules.figures import Figures
from margin.rules.holdings import Line
from margin.rules.market import Market
from margin.rules.parameters import Scenario
from margin.rules.repo_risk import interest

# A price's relative move has no exact form. It is kept in these parts of the price.
_PARTS = 10**15


@dataclass
class Exposure:
    """A firm's accounts net for the curve moves, as in a default. Each settles on its own."""

    values_yen: Counter[str] = field(default_factory=Counter)
    delivers_yen: int = 0
    pays_yen: int = 0

    def add(self, lines: Iterable[Line], market: Market) -> None:
        for issue, settles_on, face, cash_yen, _, _ in lines:
            if face:
                value_yen = market.value_yen(issue, settles_on, face)
                self.values_yen[issue] += value_yen
                if face < 0:
                    self.delivers_yen -= value_yen
            if cash_yen < 0:
                self.pays_yen -= cash_yen


@dataclass(frozen=True)
class Stress:
    losses: Mapping[str, Fraction]  # by scenario; a gain is negative
    fail_charge: Fraction
    funding: Fraction

    @property
    def scenario(self) -> str:
        """The worst, or none if no scenario loses."""
        worst = max(self.losses, key=self.losses.__getitem__)
        return worst if self.losses[worst] > 0 else ""

    @property
    def parts_yen(self) -> list[int]:
        curve_loss = max(Fraction(0), *self.losses.values())
        return parts_in_yen((curve_loss, self.fail_charge, self.funding))


class Shocks:
    """What each scenario does to each issue, when it is repriced on the moved curve."""

    def __init__(self, market: Market, curve: YieldCurve, scenarios: Sequence[Scenario]) -> None:
        self._market, self._curve = market, curve
        self._names = [each.name for each in scenarios]
        self._shifts = [YieldCurve(curve.day, each.moves) for each in scenarios]
        self._moves: dict[str, list[int]] = {}

    def stress(self, exposure: Exposure, figures: Figures) -> Stress:
        rows = [self._losses(issue, yen) for issue, yen in exposure.values_yen.items()]
        losses = {
            name: Fraction(sum(row[index] for row in rows), _PARTS)
            for index, name in enumerate(self._names)
        }
        days = figures.stress_period_days
        return Stress(
            losses,
            interest(exposure.delivers_yen * days, figures.fail_charge_percent),
            interest(exposure.pays_yen * days, figures.funding_percent),
        )

    def loss(self, issue: str, value_yen: int, scenario: str) -> Fraction:
        return Fraction(self._losses(issue, value_yen)[self._names.index(scenario)], _PARTS)

    def _losses(self, issue: str, value_yen: int) -> list[int]:
        if issue not in self._moves:
            self._moves[issue] = self._reprice(issue)
        if self._market.quotes[issue].follows_curve:
            return [-value_yen * move for move in self._moves[issue]]
        return [abs(value_yen) * move for move in self._moves[issue]]

    def _reprice(self, issue: str) -> list[int]:
        """An issue that does not follow the curve loses on either side, its risk factor or more."""
        quote, risk = self._market.quotes[issue], self._market.parameters.risk
        left = years_left(quote.bond, self._market.day)
        years = Decimal(left.numerator) / left.denominator
        rate = self._curve.yield_at(years)
        price = uncut_price(quote.bond.coupon, years, rate)
        moves = [
            uncut_price(quote.bond.coupon, years, rate + shift.yield_at(years)) / price - 1
            for shift in self._shifts
        ]
        if risk and not quote.follows_curve:
            moves = [max(abs(move), risk.factors_percent[issue] / 100) for move in moves]
        return [round(move * _PARTS) for move in moves]
