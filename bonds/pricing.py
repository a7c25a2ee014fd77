"""The calendar and the reference prices, from what has been loaded."""

from datetime import date
from decimal import Decimal

from bonds.models import Closure, Curve, Issue, Price
from bonds.rules.calendar import Calendar
from bonds.rules.curves import curve_price
from bonds.rules.kinds import Kind
from bonds.rules.money import trimmed
from bonds.rules.valuation import Valuation
from sheets.faults import Refused


def business_calendar() -> Calendar:
    return Calendar(frozenset(Closure.objects.values_list("day", flat=True)))


class Pricer:
    """Reference prices as they stood on one day. Two queries, however many issues are asked for."""

    def __init__(self, on: date) -> None:
        self.on = on
        latest = Price.objects.filter(day__lte=on).order_by("issue_id", "-day").distinct("issue_id")
        self._prices = {price.issue_id: price for price in latest}
        curve = Curve.objects.filter(day__lte=on).order_by("-day").first()
        self._curve = curve.yield_curve if curve else None
        self._valuations: dict[tuple[int, date], Valuation] = {}

    def valuation(self, issue: Issue, settles_on: date) -> Valuation:
        """At the latest loaded price, or else from the latest curve. Never at zero."""
        key = issue.pk, settles_on
        if key not in self._valuations:
            self._valuations[key] = self._value(issue, settles_on)
        return self._valuations[key]

    def _value(self, issue: Issue, settles_on: date) -> Valuation:
        if settles_on >= issue.matures_on:
            raise Refused.because(
                "matured",
                "%(issue)s matures on %(maturity)s, so it cannot settle on %(settlement)s.",
                issue=issue.code,
                maturity=issue.matures_on,
                settlement=settles_on,
            )
        if price := self._prices.get(issue.pk):
            clean, ratio = trimmed(price.clean_price, 3), _index_ratio(issue, price)
            return Valuation(issue.bond, settles_on, clean, price.day, index_ratio=ratio)
        if not Kind(issue.kind).follows_curve:
            raise Refused.because(
                "no_price",
                "%(issue)s has no price up to %(day)s, and the curve cannot give one. Load one.",
                issue=issue.code,
                day=self.on,
            )
        if self._curve and (clean := curve_price(issue.bond, settles_on, self._curve)) > 0:
            return Valuation(issue.bond, settles_on, clean, self._curve.day, from_curve=True)
        raise Refused.because(
            "no_price",
            "%(issue)s has no price up to %(day)s. Load a price or a yield curve.",
            issue=issue.code,
            day=self.on,
        )


def _index_ratio(issue: Issue, price: Price) -> Decimal:
    if issue.kind != Kind.INFLATION_LINKED:
        return Decimal(1)
    if price.index_ratio is None:
        raise Refused.because(
            "no_price",
            "The price of %(issue)s on %(day)s has no index ratio. Load it again with one.",
            issue=issue.code,
            day=price.day,
        )
    return trimmed(price.index_ratio, 5)
