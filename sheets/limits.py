"""How much one file may hold. The largest usual file is 100,000 obligations in about 9 MB."""

from dataclasses import dataclass

from sheets.faults import Refused

MEGABYTE = 2**20


@dataclass(frozen=True)
class Limits:
    file_bytes: int
    unpacked_bytes: int
    rows: int
    cells: int

    def check_size(self, size: int) -> None:
        if size > self.file_bytes:
            raise Refused.because(
                "file_too_large",
                "The file is larger than %(limit)s MB.",
                limit=self.file_bytes // MEGABYTE,
            )

    def check_unpacked(self, size: int) -> None:
        if size > self.unpacked_bytes:
            raise Refused.because(
                "workbook_too_large",
                "The workbook unpacks to more than %(limit)s MB. Save it as CSV.",
                limit=self.unpacked_bytes // MEGABYTE,
            )

    def check_extent(self, rows: int, cells: int) -> None:
        if rows > self.rows or cells > self.cells:
            raise Refused.because(
                "too_many_rows",
                "The file has more than %(rows)s rows or %(cells)s cells.",
                rows=f"{self.rows:,}",
                cells=f"{self.cells:,}",
            )


HOUSE_FILE = Limits(
    file_bytes=256 * MEGABYTE, unpacked_bytes=512 * MEGABYTE, rows=2_000_000, cells=24_000_000
)
# One firm's bids: usually 1,500 rows in under 200 kB.
BID_SHEET = Limits(
    file_bytes=8 * MEGABYTE, unpacked_bytes=48 * MEGABYTE, rows=50_000, cells=1_000_000
)
