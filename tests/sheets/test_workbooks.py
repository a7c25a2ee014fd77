import io
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter

from sheets.columns import Day, Percent, Whole
from sheets.faults import Refused
from sheets.limits import BID_SHEET
from sheets.tables import read_table

COLUMNS = (
    Percent("coupon", "利率"),
    Whole("face", "額面", required=False),
    Day("day", "日付", required=False),
)


def workbook(*, hidden=(), **sheets):
    """Each sheet is its cells by address. A tuple is a value and its number format."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for address, cell in cells.items():
                value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.write(address, value, book.add_format({"num_format": shown}))
            if name in hidden:
                sheet.hide()
    return out.getvalue()


def only_row(content):
    table = read_table(content, COLUMNS, BID_SHEET)
    table.refuse_if_faulty()
    [row] = table.rows
    return row


def test_binary_noise_is_dropped():
    assert only_row(workbook(a={"A1": "coupon", "A2": 0.1 + 0.2}))["coupon"] == Decimal("0.3")


@pytest.mark.parametrize("cell", [(0.024, "0%"), (0.024, "0.000%"), (2.4, '0.0"%"'), "2.4%", 2.4])
def test_percentage_reads_as_it_is_shown(cell):
    content = workbook(cover={"A1": "Issues"}, a={"C3": "coupon", "C4": cell})
    assert only_row(content)["coupon"] == Decimal("2.4")


def test_date_cell_reads_whatever_its_format():
    cells = {"A1": "coupon", "B1": "day", "A2": 1, "B2": (date(2026, 6, 30), "m/d/yy")}
    assert only_row(workbook(a=cells))["day"] == date(2026, 6, 30)


def test_table_away_from_the_corner_keeps_its_row_numbers():
    assert only_row(workbook(a={"C5": "coupon", "C7": 1})).number == 7


def test_number_longer_than_excel_keeps_is_refused():
    with pytest.raises(Refused, match="rounded_by_spreadsheet"):
        only_row(workbook(a={"A1": "coupon", "B1": "face", "A2": 1, "B2": 9007199254740993}))


def test_table_on_two_sheets_is_refused():
    with pytest.raises(Refused, match="several_sheets"):
        only_row(workbook(a={"A1": "coupon", "A2": 1}, b={"A1": "coupon", "A2": 2}))


def test_hidden_sheet_is_passed_over():
    content = workbook(a={"A1": "coupon", "A2": 1}, b={"A1": "coupon", "A2": 2}, hidden=["b"])
    assert only_row(content)["coupon"] == 1


def test_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_laid_out():
    with pytest.raises(Refused, match="too_many_rows"):
        only_row(workbook(a={"A1": "coupon", "A2": 1, "Z60000": "x"}))
