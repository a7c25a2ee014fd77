"""Tables written out so that a spreadsheet shows numbers as numbers and runs nothing."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal

import xlsxwriter

from sheets.dates import JST
from sheets.text import FORMULA_STARTS

Value = str | int | Decimal | date | None
Rows = Iterable[Sequence[Value]]

_EXACT_IN_EXCEL = 10**15


def to_csv(heading: Sequence[str], rows: Rows) -> str:
    """Plain CSV, for programs."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([_csv_cell(value) for value in row] for row in (heading, *rows))
    return out.getvalue()


def to_excel_csv(heading: Sequence[str], rows: Rows) -> bytes:
    """Japanese Excel takes a CSV file for CP932 unless it starts with a byte-order mark."""
    return to_csv(heading, rows).replace("\n", "\r\n").encode("utf-8-sig")


def to_xlsx(heading: Sequence[str], rows: Rows, *, title: str = "") -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        bold = book.add_format({"bold": True, "bottom": 1})
        formats = {
            str: book.add_format({"num_format": "@"}),
            int: book.add_format({"num_format": "#,##0"}),
            Decimal: book.add_format({"num_format": "0.000####"}),
            date: book.add_format({"num_format": "yyyy-mm-dd"}),
        }
        top = 2 if title else 0
        if title:
            sheet.write_string(0, 0, title, book.add_format({"bold": True}))
        for column, name in enumerate(heading):
            sheet.write_string(top, column, name, bold)
            sheet.set_column(column, column, max(19, len(name.encode()) * 3 // 4 + 2))
        sheet.freeze_panes(top + 1, 0)
        for number, row in enumerate(rows, start=top + 1):
            for column, value in enumerate(row):
                if value is None:
                    continue
                if isinstance(value, int | Decimal) and abs(int(value)) < _EXACT_IN_EXCEL:
                    sheet.write_number(number, column, value, formats[type(value)])
                elif type(value) is date:
                    sheet.write_datetime(number, column, value, formats[date])
                else:
                    sheet.write_string(number, column, _plain(value), formats[str])
    return out.getvalue()


def _csv_cell(value: Value) -> str:
    if isinstance(value, str) and value.startswith(FORMULA_STARTS):
        return "'" + value
    return _plain(value)


def _plain(value: Value) -> str:
    if isinstance(value, datetime):
        return value.astimezone(JST).isoformat()
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else str(value)
