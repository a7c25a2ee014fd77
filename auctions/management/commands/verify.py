import sys
from argparse import ArgumentParser
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from auctions.replay.reading import read_keys
from auctions.replay.receipts import trace
from auctions.replay.summary import summary
from auctions.replay.verifying import verify
from doors import commands
from journal.rules import Broken
from sheets.grids import read_file

T = TypeVar("T")


class Command(commands.Command):
    help = "Check an audit bundle and replay its auctions, trusting nothing but the public key."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("bundle", type=Path, metavar="BUNDLE", help="a default's audit bundle")
        parser.add_argument(
            "--public-key", type=Path, required=True, metavar="PEM", help="the house's public keys"
        )
        parser.add_argument(
            "--receipt",
            type=Path,
            action="append",
            default=[],
            dest="receipts",
            metavar="FILE",
            help="a bidder's receipt, to learn what became of its bids. It may be repeated",
        )

    def handle(
        self, *, bundle: Path, public_key: Path, receipts: list[Path], **options: Any
    ) -> None:
        keys = self._checked(public_key, read_keys)
        ledger = self._checked(bundle, partial(verify, keys=keys))
        # Nothing is called verified until every receipt has been found.
        traces = [
            self._checked(path, partial(trace, keys=keys, ledger=ledger)) for path in receipts
        ]
        for lines in (summary(ledger), *traces):
            self.stdout.write("\n".join(map(_printable, lines)))

    def _checked(self, path: Path, check: Callable[[bytes], T]) -> T:
        with self.reading(path):
            content = read_file(path)
        try:
            return check(content)
        except Broken as error:
            self.stderr.write(_printable(f"Not verified. {path}: {error}"))
            sys.exit(1)


def _printable(line: str) -> str:
    """A file's text must not be able to move the terminal's cursor or forge a line."""
    return "".join(each if each.isprintable() else "?" for each in line)
