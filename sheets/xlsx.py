"""What the workbook reader does not tell us, taken from an xlsx file's own XML."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from sheets.limits import Limits

Place = tuple[int, int]  # row and column, from 0

_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})([0-9]{1,9})["']""")
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\\.')


def check_size(content: bytes, limits: Limits) -> None:
    """Refuse before the reader allocates: it lays out every cell up to the farthest one."""
    with ZipFile(io.BytesIO(content)) as package:
        limits.check_unpacked(sum(member.file_size for member in package.infolist()))
        for name in package.namelist():
            if "worksheets/" not in name:
                continue
            rows, columns = 0, set()
            with package.open(name) as member:
                tail = b""
                while chunk := member.read(2**20):
                    for letters, number in _ADDRESS.findall(tail + chunk):
                        rows = max(rows, int(number))
                        columns.add(letters.decode())
                    tail = chunk[-20:]
            limits.check_extent(rows, rows * max(map(_column_number, columns), default=0))


def percent_cells(content: bytes) -> dict[str, set[Place]]:
    """By sheet, the cells shown as percentages. One that shows 2.4% holds 0.024."""
    with ZipFile(io.BytesIO(content)) as package:
        if not {"xl/styles.xml", "xl/workbook.xml"} <= set(package.namelist()):
            return {}
        styles = _percent_styles(fromstring(package.read("xl/styles.xml")))
        if not styles:
            return {}
        return {name: set(_styled(package, path, styles)) for name, path in _sheet_paths(package)}


def _percent_styles(stylesheet: Element) -> set[str]:
    formats = _BUILT_IN_PERCENT_FORMATS | {
        custom.attrib["numFmtId"]
        for custom in stylesheet.iterfind("{*}numFmts/{*}numFmt")
        if "%" in _LITERAL_IN_FORMAT.sub("", custom.attrib["formatCode"])
    }
    styles = enumerate(stylesheet.iterfind("{*}cellXfs/{*}xf"))
    return {str(index) for index, style in styles if style.get("numFmtId") in formats}


def _sheet_paths(package: ZipFile) -> Iterator[tuple[str, str]]:
    links = fromstring(package.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    for sheet in fromstring(package.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        target = next(targets[link] for key, link in sheet.items() if key.endswith("}id"))
        yield sheet.attrib["name"], target[1:] if target.startswith("/") else f"xl/{target}"


def _styled(package: ZipFile, path: str, styles: set[str]) -> Iterator[Place]:
    with package.open(path) as member:
        for _, element in iterparse(member):
            is_wanted = element.tag.endswith("}c") and element.get("s") in styles
            if is_wanted and (address := element.get("r")):
                letters = address.rstrip("0123456789")
                yield int(address[len(letters) :]) - 1, _column_number(letters) - 1
            element.clear()


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))
