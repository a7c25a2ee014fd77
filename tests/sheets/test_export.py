import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from sheets.columns import Code, Column, Day, Per100, Whole
from sheets.export import to_csv, to_excel_csv, to_xlsx
from sheets.tables import read_table


def cells(text):
    return list(csv.reader(io.StringIO(text, newline="")))[1]


def workbook_cells(content):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()[1]


def test_negative_number_exports_as_a_number():
    row = [Decimal("-0.105"), -5]
    assert cells(to_csv("ab", [row])) == ["-0.105", "-5"]
    assert workbook_cells(to_xlsx("ab", [row])) == [-0.105, -5]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "＝1+1", "\t=1"])
def test_name_that_looks_like_a_formula_exports_as_inert_text(name):
    assert cells(to_csv("a", [[name]])) == ["'" + name]
    assert cells(to_excel_csv("a", [[name]]).decode("utf-8-sig")) == ["'" + name]
    assert workbook_cells(to_xlsx("a", [[name]])) == [name]


def test_csv_for_excel_keeps_leading_zeros():
    content = to_excel_csv("abc", [["0012", "123456789012", "12"]])
    assert cells(content.decode("utf-8-sig")) == ['="0012"', '="123456789012"', "12"]


def test_csv_for_programs_has_codes_as_they_are():
    assert to_csv(["firm"], [["0012"]]) == "firm\n0012\n"


def test_csv_for_excel_has_a_byte_order_mark_and_windows_line_endings():
    assert to_excel_csv(["額面"], [[1]]) == "\ufeff額面\r\n1\r\n".encode()


@pytest.mark.parametrize("text", ["a\nb", "a\r\nb", "a\rb"])
def test_line_break_inside_a_cell_is_kept_as_it_is(text):
    assert cells(to_csv("a", [[text]])) == [text]
    assert cells(to_excel_csv("a", [[text]]).decode("utf-8-sig")) == [text]


def test_small_decimals_and_times_are_written_plainly():
    row = [Decimal("0E-7"), datetime(2026, 6, 30, 2, 30, tzinfo=UTC), None]
    assert cells(to_csv("abc", [row])) == ["0.0000000", "2026-06-30T11:30:00+09:00", ""]


@pytest.mark.parametrize("export", [lambda *table: to_csv(*table).encode(), to_excel_csv, to_xlsx])
def test_export_reads_back_unchanged(export):
    columns = [kind(kind.__name__, "-") for kind in (Code, Column, Per100, Whole, Day)]
    row = ["0012", "=髙﨑, ㈱", Decimal("-0.105"), 9007199254740993, date(2026, 6, 30)]
    [read] = read_table(export([column.name for column in columns], [row]), columns).rows
    assert list(read.values.values()) == row
