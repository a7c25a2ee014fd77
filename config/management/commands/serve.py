import shlex
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import connection

from config.stack import Stack, default_data_dir, require_free
from doors import commands
from participants.models import Person, Role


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
            if not Person.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exists():
                self.say(_first_steps(stack.data_dir))
            connection.close()
            self.say("Ready. Ctrl-C stops everything.")
            stack.supervise()


def _first_steps(data_dir: Path) -> str:
    command = './run add_person EMAIL --name "NAME" --role administrator'
    if data_dir != default_data_dir().resolve():
        command += f" --data-dir {shlex.quote(str(data_dir))}"
    return (
        "There is no administrator yet. Leave this running, and make one in another terminal:\n"
        f"  {command}\n"
        "They can then sign in and add everyone else."
    )
