"""How long one day's statistics take for 330 issues, and the whole review with its database."""

import time
from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from statistics import median

from bonds.models import Curve, Issue
from bonds.rules.calendar import Calendar
from config.stack import throwaway
from demo.made_up.yields import curve_on
from margin.rules.factors import curve_factors
from margin.rules.figures import Figures
from margin.rules.history import CurveHistory
from margin.services.reviewing import review

_ISSUES, _CURVES, _TIMES = 330, 13_000, 5
_LAST_DAY = date(2026, 6, 30)


def run() -> None:
    days = [_LAST_DAY]
    while len(days) < _CURVES:
        days.append(Calendar().before(days[-1]))
    curves = {day: curve_on(day).yields for day in days}
    issues = [_issue(number) for number in range(1, _ISSUES + 1)]
    bonds, stress_days = [issue.bond for issue in issues], Figures().stress_days

    print(f"| {_ISSUES} issues, {_CURVES:,} curves | Median, s | Slowest, s |\n|---|--:|--:|")
    _time(
        "Risk factors, from curves in memory",
        lambda day: curve_factors(bonds, day, CurveHistory.of(curves), stress_days),
        days,
    )
    with throwaway() as stack:
        stack.attach()
        stack.start_database()
        stack.migrate()
        Issue.objects.bulk_create(issues)
        Curve.objects.bulk_create(
            Curve(day=day, yields={str(tenor): str(rate) for tenor, rate in yields.items()})
            for day, yields in curves.items()
        )
        _time("A whole review, read and stored", review, days)


def _issue(number: int) -> Issue:
    return Issue(
        code=f"40Y-{number}",
        kind="40Y",
        number=number,
        coupon=Decimal(1 + number % 30) / 10,
        matures_on=_LAST_DAY + timedelta(days=44 * number),
    )


def _time(name: str, work: Callable[[date], object], days: list[date]) -> None:
    seconds = []
    for day in days[:_TIMES]:
        start = time.perf_counter()
        work(day)
        seconds.append(time.perf_counter() - start)
    print(f"| {name} | {median(seconds):.2f} | {max(seconds):.2f} |", flush=True)
