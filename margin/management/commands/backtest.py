from argparse import ArgumentParser
from dataclasses import astuple, fields
from datetime import date
from pathlib import Path
from typing import Any

from doors import commands
from doors.wording import sentence
from margin.curve_files import CurveFile
from margin.rules.backtest import Coverage, coverage, trials
from sheets.dates import parse_date
from sheets.export import to_csv
from sheets.grids import read_file


class Command(commands.Command):
    help = "Count, by tenor, how often risk factors covered the 3-day move that followed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--curves", type=Path, metavar="F", required=True, help="daily yield curves"
        )
        parser.add_argument(
            "--since",
            metavar="DAY",
            help="the first day to test (by default, the first with enough history)",
        )

    def handle(self, *, curves: Path, since: str | None, **options: Any) -> None:
        first, content = parse_date(since) if since else date.min, read_file(curves)
        with self.reading(curves):
            market = CurveFile(content)
            tried = list(trials(market.history, market.stress_days, first))
        for note in market.notes:
            self.say(sentence(note))
        self.say(f"Tested the factors of {tried[0].day} to {tried[-1].day}.")
        rows = [astuple(each) for each in coverage(tried, market.curves)]
        self.stdout.write(to_csv([each.name for each in fields(Coverage)], rows), ending="")
