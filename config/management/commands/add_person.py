import sys
from argparse import ArgumentParser
from getpass import getpass
from pathlib import Path
from typing import Any

from django.conf import settings

from config.stack import database_of, default_data_dir
from doors import commands
from participants.models import Role
from participants.names import find_firm
from participants.services.people import add_person
from sheets.faults import Refused


class Command(commands.Command):
    help = (
        "Add someone who can sign in, such as the first administrator. The password is asked for,"
        " or else read from the first line of standard input."
    )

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
        password = _read_password()
        with database_of(data_dir):
            employer = find_firm(firm) if firm else None
            person = add_person(by=None, firm=employer, password=password, **details)
        self.stdout.write(f"Added {person.email} as {person.role}.")


def _read_password() -> str:
    """Never an argument, which other users of the machine could see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    try:
        password, again = getpass("Password: "), getpass("The same password again: ")
    except EOFError:
        raise KeyboardInterrupt from None
    if password != again:
        raise Refused.because("passwords_differ", "The two passwords differ. Type both again.")
    return password
