from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from config.stack import Stack, default_data_dir, require_free
from doors import commands


class Command(commands.Command):
    help = "Start everything on this machine, with real sign-in and no sample data."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--port", type=int, default=8000, help="default: 8000; 0 picks a free one"
        )
        parser.add_argument(
            "--data-dir",
            type=Path,
            default=default_data_dir(),
            help="where the database, keys and logs are kept (default: %(default)s)",
        )

    def handle(self, *, port: int, data_dir: Path, **options: Any) -> None:
        with Stack(data_dir) as stack:
            stack.claim("real")
            require_free(port)
            self.say(f"Starting, with data and logs in {stack.data_dir}")
            stack.start_database()
            stack.start_broker()
            stack.migrate()
            url = stack.start_application(port)
            stack.wait_until_ready()
            self.stdout.write(url)
            self.stdout.flush()
            self.say("Ready. Ctrl-C stops everything.")
            stack.supervise()
