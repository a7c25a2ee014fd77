"""The geometry of a firm's history, in whole SVG units. Its figures are in a table too."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any

_LEFT, _RIGHT, _TOP, _BOTTOM = 10, 630, 24, 200


def steps(
    days: Sequence[date], required: Sequence[int | None], deposited: Sequence[int | None] = ()
) -> dict[str, Any] | None:
    """Each figure holds until the next. A run that gave none leaves a gap, and never a zero."""
    highest = max((yen for yen in (*required, *deposited) if yen is not None), default=0)
    if not highest:
        return None
    top = _round_figure(highest)

    def x(index: int) -> int:
        return _LEFT + index * (_RIGHT - _LEFT) // len(days)

    def y(yen: int) -> int:
        return _BOTTOM - yen * (_BOTTOM - _TOP) // top

    def lines(figures: Sequence[int | None]) -> Iterator[str]:
        for _is_gap, run in groupby(enumerate(figures), key=lambda each: each[1] is None):
            known = [(index, yen) for index, yen in run if yen is not None]
            if known:
                yield " ".join(f"{x(at)},{y(yen)} {x(at + 1)},{y(yen)}" for at, yen in known)

    return {
        "required": list(lines(required)),
        "deposited": list(lines(deposited)),
        "levels": [(yen, y(yen)) for yen in (top, top // 2, 0)],
        "first": days[0],
        "last": days[-1],
    }


def _round_figure(yen: int) -> int:
    """The next above it with two significant digits, the second of them even."""
    step: int = 2 * 10 ** max(len(str(yen)) - 2, 0)
    return (yen // step + 1) * step
