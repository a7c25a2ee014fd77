import re
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from auctions.files import awards_csv, read_books, read_lots
from auctions.rules.allocation import allocate
from auctions.rules.bids import BidRules
from doors import commands
from sheets.grids import read_file


class Command(commands.Command):
    help = "Allocate a second stage from two files, and print the awards."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "lots_file",
            type=Path,
            metavar="LOTS",
            help="columns: lot, side (the house's: sell or buy), face, optionally unit and reserve",
        )
        parser.add_argument(
            "bids_file",
            type=Path,
            metavar="BIDS",
            help="columns: participant, lot, amount_per_100, face."
            " Keep the codes' leading zeros: the draw depends on them",
        )
        parser.add_argument(
            "--seed", type=read_seed, required=True, metavar="HEX", help="the draw's 64-digit seed"
        )
        parser.add_argument(
            "--uniform", action="store_true", help="give every winner the last accepted amount"
        )

    def handle(
        self, *, lots_file: Path, bids_file: Path, seed: bytes, uniform: bool, **options: Any
    ) -> None:
        lots_content, bids_content = read_file(lots_file), read_file(bids_file)
        with self.reading(lots_file):
            lots = read_lots(lots_content)
        with self.reading(bids_file):
            books = read_books(bids_content, lots, BidRules())
        awards = [
            award for lot in lots for award in allocate(lot, books[lot.code], seed, uniform=uniform)
        ]
        self.stdout.write(awards_csv(awards), ending="")


def read_seed(text: str) -> bytes:
    """A seed that lost digits in copying would give another draw without a word."""
    if not re.fullmatch(r"[0-9a-fA-F]{64}", text.strip()):
        raise ArgumentTypeError("a seed is 64 hexadecimal digits")
    return bytes.fromhex(text)
