from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from bonds.quoting import quotes_csv, read_quotes
from doors import commands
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

    def handle(self, *, file: Path, **options: Any) -> None:
        content = read_file(file)
        with self.reading(file):
            quotes = read_quotes(content)
        self.stdout.write(quotes_csv(quotes), ending="")
