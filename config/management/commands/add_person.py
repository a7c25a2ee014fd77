from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from config.readiness import key_faults
from config.stack import database_of, default_data_dir
from doors import commands
from participants.models import Role
from participants.names import find_firm
from participants.services.people import add_person
from sheets.faults import refuse_any


class Command(commands.Command):
    help = "Add someone, and print the link through which they choose a password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", metavar="EMAIL")
        parser.add_argument("--name", required=True)
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--firm", help="the participant code of a bidder's or observer's firm")
        parser.add_argument(
            "--language",
            choices=[code for code, _name in settings.LANGUAGES],
            default="ja",
            help="of their pages and e-mail (default: %(default)s)",
        )
        parser.add_argument(
            "--data-dir",
            type=Path,
            default=default_data_dir(),
            help="the directory that `serve` uses (default: %(default)s)",
        )

    def handle(self, *, firm: str | None, data_dir: Path, **options: Any) -> None:
        details = {name: options[name] for name in ("email", "name", "role", "language")}
        with database_of(data_dir):
            refuse_any(key_faults())
            link = add_person(by=None, firm=find_firm(firm) if firm else None, **details)
            self.say(f"Added {link.person.email}. Their link works once, for three days.")
            self.stdout.write(link.url)
