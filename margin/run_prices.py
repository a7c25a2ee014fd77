"""The prices that a run may use: none that is stale."""

from datetime import date

from bonds.models import Curve, Issue
from bonds.pricing import Pricer
from bonds.rules.curves import YieldCurve
from bonds.rules.kinds import Kind
from margin.rules.market import Quote
from sheets.faults import Fault, Refused, fault


class Prices:
    def __init__(self, day: date, fresh_from: date) -> None:
        self.day, self.fresh_from = day, fresh_from
        self.quotes: dict[str, Quote] = {}
        self._faults: dict[str, Fault] = {}
        pricer = Pricer(day)
        for issue in Issue.objects.filter(matures_on__gte=day):
            try:
                self.quotes[issue.code] = self._quote(issue, pricer)
            except Refused as refusal:
                self._faults[issue.code] = refusal.faults[0]

    def curve(self) -> YieldCurve | None:
        found = Curve.objects.filter(day__range=(self.fresh_from, self.day)).order_by("day").last()
        return found.yield_curve if found else None

    def why_missing(self, issue: str) -> Fault:
        return self._faults.get(issue) or fault(
            "matured",
            "%(issue)s matured before %(day)s. Correct the issue or the obligations.",
            issue=issue,
            day=self.day,
        )

    def _quote(self, issue: Issue, pricer: Pricer) -> Quote:
        valued = pricer.valuation(issue, self.day)
        if valued.priced_on < self.fresh_from:
            raise Refused.because(
                "stale_price",
                "The latest price of %(issue)s is of %(day)s, which is too old. Load a newer"
                " price, or a newer curve if it is priced from the curve.",
                issue=issue.code,
                day=valued.priced_on,
            )
        return Quote(
            valued.bond,
            Kind(issue.kind).follows_curve,
            valued.clean_price,
            valued.priced_on,
            valued.from_curve,
            valued.index_ratio,
        )
