"""Why a figure could not be found, in words that say what to load."""

from collections.abc import Sequence

from margin.models import Snapshot
from margin.parameters import What, why_missing
from margin.rules.market import Gap, Missing
from margin.run_prices import Prices
from sheets.faults import Fault, fault

_PARAMETERS: dict[Missing, What] = {
    Missing.RISK: "factor",
    Missing.FACTOR: "factor",
    Missing.SPREAD: "spread",
    Missing.REPO_FACTOR: "repo",
    Missing.SCENARIOS: "scenarios",
}


class Reasons:
    """Many accounts share a gap, and each is looked into once."""

    def __init__(self, prices: Prices, snapshot: Snapshot | None) -> None:
        self._prices, self._snapshot, self._day = prices, snapshot, prices.day
        self._found: dict[Gap, Fault] = {}

    def __call__(self, gaps: Sequence[Gap]) -> list[Fault]:
        for gap in gaps:
            if gap not in self._found:
                self._found[gap] = self._why(gap)
        return [self._found[gap] for gap in gaps]

    def _why(self, gap: Gap) -> Fault:
        match gap.missing:
            case Missing.PRICE:
                return self._prices.why_missing(gap.of)
            case Missing.OBLIGATIONS:
                return self._why_no_obligations()
            case Missing.PAYMENTS:
                return fault(
                    "no_cash_payments",
                    "The account has no daily cash payments to average before %(day)s. Load them,"
                    " with 0 for a day on which it paid nothing.",
                    day=self._day,
                )
            case Missing.FUTURES:
                return fault(
                    "no_futures_price",
                    "The long-term future's morning move on %(day)s is not known, so an emergency"
                    " cannot be ruled out. Load its prices.",
                    day=self._day,
                )
            case Missing.GUARANTEED_MARGIN:
                return fault(
                    "guaranteed_margin_stopped",
                    "Under a parent's guarantee, emergency margin needs the margin of firm"
                    " %(firm)s, which stopped.",
                    firm=gap.of,
                )
            case Missing.CURVE:
                return fault(
                    "no_curve",
                    "Stress losses need a yield curve of %(day)s or later. Load one.",
                    day=self._prices.fresh_from,
                )
            case Missing.MARGIN:
                return fault(
                    "margin_stopped",
                    "The fund needs every firm's margin, and that of firm %(firm)s stopped.",
                    firm=gap.of,
                )
            case Missing.DEPOSIT:
                return fault(
                    "deposit_unvalued",
                    "The bonds that firm %(firm)s had on deposit at 07:00 cannot be valued. Load"
                    " their prices.",
                    firm=gap.of,
                )
        return why_missing(self._day, _PARAMETERS[gap.missing], gap.of or None)

    def _why_no_obligations(self) -> Fault:
        if self._snapshot is None:
            return fault(
                "no_snapshot", "No obligations are loaded up to %(day)s. Load them.", day=self._day
            )
        return fault(
            "stale_obligations",
            "The latest obligations are of %(day)s, which is too old. Load newer ones.",
            day=self._snapshot.as_of,
        )
