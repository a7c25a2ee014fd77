"""The Ministry of Finance's workbook of auction results, read as a list of issues.

It has a sheet for each kind and a row for each auction, so a reopened issue appears several times.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from bonds.models import COUPON_PLACES
from bonds.rules.kinds import Kind
from sheets.columns import Column, Day, Percent, Whole
from sheets.faults import Fault, fault
from sheets.grids import Grid, read_grids
from sheets.tables import Table, find_heading, read_below
from sheets.text import narrow

_KINDS = {
    "2年債": Kind.Y2,
    "5年債": Kind.Y5,
    "10年債": Kind.Y10,
    "20年債": Kind.Y20,
    "30年債": Kind.Y30,
    "40年債": Kind.Y40,
    "GX5年債": Kind.GX5,
    "GX10年債": Kind.GX10,
    "TB": Kind.BILL,
    "15変動": Kind.FLOATER,
    "10年物価連動": Kind.INFLATION_LINKED,
}
_NO_LONGER_ISSUED = ("6年債", "4年債", "割3年")
_NUMBER = Whole("issue_number", "回号")
_COLUMNS: tuple[Column, ...] = (
    _NUMBER,
    Day("issue_date", "発行日"),
    Day("maturity", "償還日"),
    Percent("coupon", "表面利率", required=False, places=COUPON_PLACES),
)
_HEADING_ROWS = 3  # Japanese, English and units
_USUAL_COUPON_DAY = 20
_DAYS_AFTER_A_HOLIDAY = range(21, 25)


@dataclass(frozen=True)
class Workbook:
    """Its tables have the rows of a plain issues file, one for each auction."""

    tables: list[Table]
    notes: tuple[Fault, ...]


def read_workbook(content: bytes) -> Workbook | None:
    """None if the file is something else."""
    grids = {}
    for grid in read_grids(content):
        if grid.sheet is None:
            return None
        grids[narrow(grid.sheet)] = grid
    wanted = [(_KINDS[name], grid) for name, grid in grids.items() if name in _KINDS]
    if all(find_heading(grid, [_NUMBER]).missing for _, grid in wanted):
        return None
    return Workbook([_table(kind, grid) for kind, grid in wanted], tuple(_notes(list(grids))))


def _table(kind: Kind, grid: Grid) -> Table:
    table = read_below(find_heading(grid, _COLUMNS), heading_rows=_HEADING_ROWS)
    table.headings["issue"] = table.headings["issue_number"]
    first_issued: dict[int, date] = {}
    for row in sorted(table.rows, key=lambda row: row["issue_date"]):
        first_issued.setdefault(row["issue_number"], row["issue_date"])
    for row in table.rows:
        row.values.update(
            issue=f"{kind}-{row['issue_number']}",
            issue_date=first_issued[row["issue_number"]],
            coupon_day=_coupon_day(kind, row["maturity"]),
        )
    return table


def _coupon_day(kind: Kind, matures_on: date) -> int | None:
    """Older issues give a maturity moved past a holiday, while their coupons stay on the 20th."""
    is_moved = kind is not Kind.BILL and matures_on.day in _DAYS_AFTER_A_HOLIDAY
    return _USUAL_COUPON_DAY if is_moved else None


def _notes(sheets: list[str]) -> Iterator[Fault]:
    if retired := [name for name in sheets if name in _NO_LONGER_ISSUED]:
        yield fault(
            "passed_over",
            "Passed over kinds that are no longer issued: %(sheets)s.",
            sheets=", ".join(retired),
        )
    if unknown := [name for name in sheets if name not in (*_KINDS, *_NO_LONGER_ISSUED)]:
        yield fault(
            "unknown_sheets",
            "Passed over sheets of no known kind: %(sheets)s.",
            sheets=", ".join(unknown),
        )
