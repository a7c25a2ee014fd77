"""Prices and risk factors straight from a file of curves, for the commands with no database."""

from datetime import date
from decimal import Decimal

from bonds.rules.arithmetic import Bond
from bonds.rules.curves import curve_price
from bonds.services.curves import read_curves
from margin.rules.factors import MOVE_DAYS, curve_factors
from margin.rules.figures import Figures
from margin.rules.history import CurveHistory, stress_days_lacking
from sheets.faults import Fault, Refused, fault


class CurveFile:
    """With no settings to read, the stress days are the usual ones."""

    stress_days = Figures().stress_days

    def __init__(self, content: bytes) -> None:
        self.curves = read_curves(content)
        if not self.curves:
            raise Refused.because("no_rows", "The file has a heading but no curves. Add them.")
        self.history = CurveHistory.of({curve.day: curve.yields for curve in self.curves})

    @property
    def notes(self) -> list[Fault]:
        return [
            fault(
                "stress_day_lacking",
                "The curves do not hold the stress day %(day)s, so risk factors leave it out.",
                day=day,
            )
            for day in stress_days_lacking(self.history.days, self.stress_days, MOVE_DAYS)
        ]

    def price(self, bond: Bond, settles_on: date) -> Decimal:
        if not (known := len(self.history.up_to(settles_on).days)):
            raise Refused.because(
                "no_price",
                "The curves begin on %(day)s, after this. Give earlier curves.",
                field="settlement",
                day=self.history.days[0],
            )
        return curve_price(bond, settles_on, self.curves[known - 1])

    def risk_factor(self, bond: Bond, settles_on: date) -> Decimal:
        try:
            return curve_factors([bond], settles_on, self.history, self.stress_days)[0]
        except Refused as refusal:
            raise Refused(refusal.faults[0].at(field="settlement")) from None
