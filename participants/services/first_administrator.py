"""The link that makes the first administrator. It works only while there is none."""

from datetime import timedelta

from django.conf import settings
from django.core.signing import BadSignature, TimestampSigner
from django.db import transaction
from django.urls import reverse

from journal import services as journal
from participants.models import Person, Role
from participants.services import password_links, people
from sheets.faults import Forbidden

LINK_LIFE = timedelta(hours=24)


def is_needed() -> bool:
    return not Person.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exists()


def link() -> str:
    return f"{settings.BASE_URL}{reverse('set-up')}?key={_signer().sign('first')}"


def check(key: str) -> None:
    try:
        _signer().unsign(key, max_age=LINK_LIFE)
    except BadSignature:
        raise Forbidden.because(
            "set_up_link_ended",
            "This link is incomplete, or has expired. Start the server again for a new one.",
        ) from None
    if not is_needed():
        raise Forbidden.because("set_up_done", "There is already an administrator. Sign in.")


@transaction.atomic
def make(*, key: str, email: str, name: str, password: str, language: str) -> Person:
    journal.lock(journal.HOUSE)
    check(key)
    invitation = people.add_person(
        by=None, email=email, name=name, role=Role.ADMINISTRATOR, language=language
    )
    invitation.notices.all().delete()  # it is taken up on the spot
    return password_links.choose_password(key=invitation.key, password=password)


def _signer() -> TimestampSigner:
    return TimestampSigner(salt="first-administrator", sep=".")
