"""How often a day's risk factor covered the move of the three days that followed."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

import numpy as np

from bonds.rules.curves import TENORS, YieldCurve
from bonds.rules.money import cut
from margin.rules.factors import DAYS_NEEDED, MOVE_DAYS, Repricing, par_coupons
from margin.rules.history import CurveHistory, Floats, require_history, rounded, stress_columns
from sheets.faults import Refused


@dataclass(frozen=True)
class Trial:
    """A new issue of each of `TENORS` on one day. Both figures are in percent."""

    day: date
    factors: Floats
    moves: Floats


@dataclass(frozen=True)
class Coverage:
    tenor: int
    days: int
    exceeded: int
    covered_percent: Decimal
    # The day on which the move went furthest past the factor, or came nearest to it.
    worst_day: date
    worst_factor_percent: Decimal
    worst_move_percent: Decimal


def trials(
    history: CurveHistory, stress_days: Collection[date], since: date = date.min
) -> Iterator[Trial]:
    days = history.days
    require_history(days, DAYS_NEEDED + MOVE_DAYS)
    first = max(DAYS_NEEDED - 1, bisect_left(days, since))
    require_history(days, len(days) - first + DAYS_NEEDED - 1)
    if first >= len(days) - MOVE_DAYS:
        raise Refused.because(
            "nothing_to_test",
            "The last day that can be tested is %(day)s. Start on or before it.",
            day=days[-MOVE_DAYS - 1],
        )
    repricing = Repricing.of(history, TENORS)
    stress = stress_columns(days, stress_days, MOVE_DAYS)
    for column in range(first, len(days) - MOVE_DAYS):
        coupons = par_coupons(history.yields[:, column])
        factors = repricing.factors(coupons, column + 1, stress).round(4)
        moves = 100 * repricing.moves(coupons, [column + MOVE_DAYS])[:, 0]
        yield Trial(days[column], factors, moves)


def coverage(tried: Sequence[Trial], curves: Iterable[YieldCurve]) -> Iterator[Coverage]:
    """A tenor is tested only on the days for which the curve gives it."""
    given = {curve.day: curve.yields for curve in curves}
    all_factors = np.array([trial.factors for trial in tried])
    all_moves = np.array([trial.moves for trial in tried])
    for place, tenor in enumerate(TENORS):
        if rows := [row for row, trial in enumerate(tried) if tenor in given[trial.day]]:
            factors, moves = all_factors[rows, place], all_moves[rows, place]
            exceeded, worst = int((moves > factors).sum()), int((moves - factors).argmax())
            yield Coverage(
                tenor,
                len(rows),
                exceeded,
                cut(Fraction(100 * (len(rows) - exceeded), len(rows)), 2),
                tried[rows[worst]].day,
                rounded(factors[worst]),
                rounded(moves[worst]),
            )
