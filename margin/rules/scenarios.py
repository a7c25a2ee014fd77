"""The extreme curve moves that size the clearing fund."""

from collections.abc import Collection, Iterator
from datetime import date

import numpy as np

from bonds.rules.curves import TENORS
from margin.rules.history import CurveHistory, Floats, require_history, rounded, stress_columns
from margin.rules.parameters import Scenario

MOVE_DAYS = 5
CHANGES = 1250
COMPONENTS = 3
DAYS_NEEDED = CHANGES + MOVE_DAYS


def stress_scenarios(history: CurveHistory, stress_days: Collection[date]) -> list[Scenario]:
    """`PC1+` to `PC3-`, then the five days that end on each stress day, named by its date."""
    require_history(history.days, DAYS_NEEDED)
    changes = history.yields[:, MOVE_DAYS:] - history.yields[:, :-MOVE_DAYS]
    moves = dict(_principal_moves(changes[:, -CHANGES:]))
    for column in stress_columns(history.days, stress_days, MOVE_DAYS):
        moves[history.days[column].isoformat()] = changes[:, column - MOVE_DAYS]
    return [
        Scenario(name, dict(zip(TENORS, map(rounded, move), strict=True)))
        for name, move in moves.items()
    ]


def _principal_moves(changes: Floats) -> Iterator[tuple[str, Floats]]:
    _variances, vectors = np.linalg.eigh(np.cov(changes))
    for number in range(1, COMPONENTS + 1):
        shape = vectors[:, -number]
        # An eigenvector's sign is arbitrary. In `+`, the tenor that moves most rises.
        shape = shape * np.sign(shape[np.abs(shape).argmax()])
        move = shape * np.abs(shape @ changes).max()
        yield f"PC{number}+", move
        yield f"PC{number}-", -move
