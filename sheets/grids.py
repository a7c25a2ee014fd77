"""From a file's bytes to grids of cells, whatever saved it."""

import codecs
import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from sheets import xlsx
from sheets.faults import Refused, fault
from sheets.limits import HOUSE_FILE, Limits

# A workbook's numbers stay numbers, so no question of separators arises for them.
Cell = str | Decimal

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_DELIMITERS = ",\t;"
_LAST_LINE = "\x03"
_EXCEL_DIGITS = 15


@dataclass(frozen=True)
class Grid:
    rows: Sequence[Sequence[Cell]]
    sheet: str | None = None
    delimiter: str | None = None


def read_file(path: Path, limits: Limits = HOUSE_FILE) -> bytes:
    try:
        limits.check_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(limits.file_bytes + 1)
    except OSError as error:
        raise Refused.because(
            "unreadable_file", "Cannot read %(path)s: %(why)s.", path=path, why=error.strerror
        ) from error


def read_grids(content: bytes, limits: Limits = HOUSE_FILE) -> Iterator[Grid]:
    """Each visible sheet of a workbook, or a text file split by each delimiter that it holds."""
    limits.check_size(len(content))
    if content.startswith((_ZIP, _OLE)):
        yield from _sheets(content, limits)
        return
    text = _decode(content)
    if not text.strip():
        raise Refused.because("empty_file", "The file is empty.")
    line_count = max(text.count("\n"), text.count("\r"))
    sample = text[:20_000]
    for delimiter in sorted(_DELIMITERS, key=sample.count, reverse=True):
        if delimiter in sample or delimiter == ",":
            limits.check_extent(line_count, line_count + text.count(delimiter))
            yield Grid(_split(text, delimiter), delimiter=delimiter)


def _decode(content: bytes) -> str:
    marked = [name for mark, name in _MARKS if content.startswith(mark)]
    if not marked and b"\0" in (start := content[:400]):
        marked = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    for encoding in marked[:1] or ["utf-8", "cp932"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.rstrip("\x1a")  # the end-of-file mark of old Windows programs
    raise Refused.because(
        "unknown_encoding",
        "The file is neither a workbook nor text in UTF-8, UTF-16 or CP932. Save it as CSV UTF-8.",
    )


def _split(text: str, delimiter: str) -> list[list[str]]:
    """Rows as a spreadsheet counts them: a cell with line breaks in it is still one row."""
    # A quote left open would swallow every later row unnoticed, and this line with them.
    lines = chain(io.StringIO(text, newline=""), [_LAST_LINE])
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        rows.append([])
    if rows.pop() != [_LAST_LINE]:
        broken = fault("broken_csv", "This row cannot be read. Is a quote left open?")
        raise Refused(broken.at(row=len(rows) + 1))
    return rows


def _sheets(content: bytes, limits: Limits) -> list[Grid]:
    try:
        percentages = {}
        if content.startswith(_ZIP):
            xlsx.check_size(content, limits)
            percentages = xlsx.percent_cells(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids, rows, cells = [], 0, 0
        for about in book.sheets_metadata:
            if about.visible != SheetVisibleEnum.Visible:
                continue
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            rows, cells = rows + last_row, cells + (last_row + 1) * (last_column + 1)
            limits.check_extent(rows, cells)
            values = sheet.to_python(skip_empty_area=False)
            grids.append(Grid(_cells(values, percentages.get(about.name, set())), about.name))
    except (Refused, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise Refused.because(
            "broken_workbook",
            "The workbook is damaged or has a password. Save it again without one, or as CSV.",
        ) from error
    return grids


def _cells(values: Sequence[Sequence[object]], percentages: set[xlsx.Place]) -> list[list[Cell]]:
    rows = [[_cell(value) for value in row] for row in values]
    for row, column in percentages:
        is_inside = row < len(rows) and column < len(rows[row])
        if is_inside and isinstance(fraction := rows[row][column], Decimal):
            rows[row][column] = f"{fraction.scaleb(2):f}%"
    return rows


def _cell(value: object) -> Cell:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    # Excel keeps 15 digits. What follows is binary noise, and a longer number has lost some.
    if not abs(value) < 10**_EXCEL_DIGITS:
        return f"{value:E}"
    return Decimal(f"{value:.{_EXCEL_DIGITS}g}")
