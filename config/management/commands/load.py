from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from config.stack import database_of, default_data_dir
from doors import commands
from doors.wording import sentence
from loads.kinds import KINDS
from loads.services import load_now
from sheets.grids import read_file


class Command(commands.Command):
    help = "Load a file, as the staff's page does. It works whether or not `serve` is running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", metavar="KIND", choices=KINDS, help="one of: %(choices)s")
        parser.add_argument("file", metavar="FILE", type=Path, help="CSV, TSV, xlsx or xls")
        parser.add_argument(
            "--data-dir",
            type=Path,
            default=default_data_dir(),
            help="the directory that `serve` uses (default: %(default)s)",
        )

    def handle(self, *, kind: str, file: Path, data_dir: Path, **options: Any) -> None:
        content = read_file(file)
        with database_of(data_dir), self.reading(file):
            loaded = load_now(kind=kind, content=content, name=file.name, by=None)
        for note in loaded.notes:
            self.say(sentence(note))
        self.stdout.write(
            f"{kind}: {loaded.added} added, {loaded.changed} changed, {loaded.unchanged} unchanged"
        )
