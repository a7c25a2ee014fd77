from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import transaction

from config.readiness import key_faults
from config.stack import database_of, default_data_dir
from doors import commands
from participants.models import Person, plain_email
from participants.services import people
from sheets.faults import Refused, refuse_any


class Command(commands.Command):
    help = (
        "Clear someone's password and second factor, and print a link through which they set both"
        " anew. It is for when no administrator can sign in."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", metavar="EMAIL")
        parser.add_argument(
            "--data-dir",
            type=Path,
            default=default_data_dir(),
            help="the directory that `serve` uses (default: %(default)s)",
        )

    def handle(self, *, email: str, data_dir: Path, **options: Any) -> None:
        with database_of(data_dir), transaction.atomic():
            refuse_any(key_faults())
            if not (person := Person.objects.filter(email=plain_email(email)).first()):
                raise Refused.because("unknown_person", "Nobody has this address.")
            people.reset_second_factor(by=None, person=person)
            url = people.invite_again(by=None, person=person).url
        self.say(f"Give {person.email} this link. It works once, for three days.")
        self.stdout.write(url)
