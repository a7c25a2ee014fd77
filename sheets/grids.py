"""From a file's bytes to grids of cells, whatever saved it."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetVisibleEnum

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
_CELL_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})([0-9]{1,9})["']""")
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
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        return list(reader)
    except csv.Error as error:
        broken = fault("broken_csv", "This row cannot be read. Is a quote left open?")
        raise Refused(broken.at(row=reader.line_num)) from error


def _sheets(content: bytes, limits: Limits) -> list[Grid]:
    try:
        if content.startswith(_ZIP):
            _check_package(content, limits)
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
            grids.append(Grid([[_cell(value) for value in row] for row in values], about.name))
    except (Refused, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise Refused.because(
            "broken_workbook",
            "The workbook is damaged or has a password. Save it again without one, or as CSV.",
        ) from error
    return grids


def _check_package(content: bytes, limits: Limits) -> None:
    """Refuse before the reader allocates: it lays out every cell up to the farthest one."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        limits.check_unpacked(sum(member.file_size for member in package.infolist()))
        for name in package.namelist():
            if "worksheets/" not in name:
                continue
            rows, columns = 0, set()
            with package.open(name) as member:
                tail = b""
                while chunk := member.read(2**20):
                    for letters, number in _CELL_ADDRESS.findall(tail + chunk):
                        rows = max(rows, int(number))
                        columns.add(letters)
                    tail = chunk[-20:]
            limits.check_extent(rows, rows * max(map(_column_number, columns), default=0))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _cell(value: object) -> Cell:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    # Excel keeps 15 digits. What follows is binary noise, and a longer number has lost some.
    if not abs(value) < 10**_EXCEL_DIGITS:
        return f"{value:E}"
    return Decimal(f"{value:.{_EXCEL_DIGITS}g}")
