"""Loads yield curves: the Ministry of Finance's files in either language, or the same columns."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from bonds.models import Curve
from bonds.rules.curves import TENORS, YieldCurve
from bonds.services.storing import Batch
from sheets.columns import Day, Percent
from sheets.faults import Refused, fault, refuse_any
from sheets.loaded import Loaded
from sheets.tables import Row, read_table

COLUMNS = (
    Day("date", "基準日", aliases=("day", "日付")),
    *(Percent(f"{tenor}Y", f"{tenor}年", required=False) for tenor in TENORS),
)
EXAMPLE = [(date(2026, 4, 1), *(1 + Decimal("0.05") * tenor for tenor in TENORS))]

# Wide enough for any market, and narrow enough to catch basis points or prices.
_LOWEST_YIELD, _HIGHEST_YIELD = -10, 50


@transaction.atomic
def load(content: bytes) -> Loaded:
    curves = _read(content)
    return curves.store(Curve.objects.filter(day__in=[curve.day for curve in curves.records]))


def read_curves(content: bytes) -> list[YieldCurve]:
    """Oldest first, and with no database."""
    curves = (curve.yield_curve for curve in _read(content).records)
    return sorted(curves, key=lambda curve: curve.day)


def _read(content: bytes) -> Batch[Curve]:
    table = read_table(content, COLUMNS)
    if len(table.headings) == 1:
        raise Refused.because(
            "missing_column", "No column is headed with a tenor, such as “10Y” or “10年”."
        )
    curves = Batch(Curve, key=["day"], values=["yields"])
    for row in table.rows:
        with table.checking(row, "date"):
            curves.add(Curve(day=row["date"], yields=_yields(row)), row)
    table.refuse_if_faulty()
    return curves


def _yields(row: Row) -> dict[str, str]:
    rates = {tenor: rate for tenor in TENORS if (rate := row[f"{tenor}Y"]) is not None}
    if not rates:
        raise Refused.because("no_yields", "This day has no yield. Give one, or remove the row.")
    refuse_any(
        fault(
            "out_of_range",
            "A yield is in percent, from %(lowest)s to %(highest)s.",
            field=f"{tenor}Y",
            lowest=_LOWEST_YIELD,
            highest=_HIGHEST_YIELD,
        )
        for tenor, rate in rates.items()
        if not _LOWEST_YIELD <= rate <= _HIGHEST_YIELD
    )
    # One spelling, so that 2.690 is no correction of 2.69.
    return {str(tenor): f"{rate.normalize():f}" for tenor, rate in rates.items()}
