"""Tables written out so that a spreadsheet shows numbers as numbers and runs nothing."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

import xlsxwriter

from sheets.dates import JST
from sheets.text import FORMULA_STARTS

Value = str | int | Decimal | date | None
Rows = Iterable[Sequence[Value]]

_EXACT_IN_EXCEL = 10**15
# Codes that Excel would take for numbers and respell: 0012, 123456789012, 1E5.
_RESPELT_BY_EXCEL = re.compile(r"0[0-9]+|[0-9]{12,}|[0-9]+[Ee][0-9]+")


def to_csv(heading: Sequence[str], rows: Rows) -> str:
    """Plain CSV, for programs."""
    return "".join(f"{line}\n" for line in _lines(heading, rows, _csv_cell))


def to_excel_csv(heading: Sequence[str], rows: Rows) -> bytes:
    """Japanese Excel takes a CSV file for CP932 unless it starts with a byte-order mark."""
    return "".join(f"{line}\r\n" for line in _lines(heading, rows, _excel_cell)).encode("utf-8-sig")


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


def _lines(heading: Sequence[str], rows: Rows, spell: Callable[[Value], str]) -> Iterator[str]:
    # Python 3.11 quotes only the line breaks in the writer's own ending, so it is given both.
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\r\n")
    for row in (heading, *rows):
        writer.writerow(map(spell, row))
        yield out.getvalue().removesuffix("\r\n")
        out.seek(0)
        out.truncate()


def _excel_cell(value: Value) -> str:
    if isinstance(value, str) and _RESPELT_BY_EXCEL.fullmatch(value):
        return f'="{value}"'
    return _csv_cell(value)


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
