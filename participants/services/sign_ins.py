"""The record of who came in, and who was locked out."""

from django.db import transaction

from journal import services as journal
from participants.models import Person, Role
from participants.roles import require
from participants.services import own_stream


@transaction.atomic
def record_sign_in(*, by: Person) -> None:
    require(by, *Role)
    own_stream.record(by, "person.signed_in")


@transaction.atomic
def record_lockout(*, email: str) -> None:
    """Addresses that nobody has are left out, so that a stranger cannot fill the journal."""
    if person := Person.objects.filter(email=email).first():
        own_stream.record(person, "person.locked_out", journal.SYSTEM)
