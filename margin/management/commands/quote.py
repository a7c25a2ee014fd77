from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from bonds.quoting import quotes_csv
from doors import commands
from doors.wording import sentence
from margin.curve_files import CurveFile
from sheets.grids import read_file


class Command(commands.Command):
    help = "Give the price, simple yield and accrued interest for each row of a file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file",
            type=Path,
            metavar="FILE",
            help="columns: coupon (0 for a bill), maturity, settlement, and price or yield",
        )
        parser.add_argument(
            "--curves",
            type=Path,
            metavar="F",
            help="daily yield curves: price rows that have no price or yield, and add risk_factor",
        )

    def handle(self, *, file: Path, curves: Path | None, **options: Any) -> None:
        content, market = read_file(file), self._market(curves) if curves else None
        with self.reading(file):
            self.stdout.write(quotes_csv(content, market), ending="")

    def _market(self, curves: Path) -> CurveFile:
        content = read_file(curves)
        with self.reading(curves):
            market = CurveFile(content)
        for note in market.notes:
            self.say(sentence(note))
        return market
