"""What people change for themselves."""

from django.conf import settings
from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from django.db import transaction

from participants.models import Person, Role
from participants.roles import require
from participants.services import own_stream
from sheets.faults import Refused, fault


@transaction.atomic
def change_password(*, by: Person, current_password: str, password: str) -> None:
    """Their other sessions end. Their tokens stay."""
    require(by, *Role)
    if not by.check_password(current_password):
        raise Refused.because(
            "wrong_password",
            "This is not your current password. Type it again.",
            field="current_password",
        )
    check_strength(password, by)
    by.set_password(password)
    require(own_stream.locked(by), *Role)
    by.save(update_fields=["password"])
    by.end_password_links()
    own_stream.record(by, "password.changed")


def choose_language(*, by: Person, language: str) -> None:
    """A preference, so it is not journalled and never waits for the house's stream."""
    require(by, *Role)
    by.language = known_language(language)
    by.save(update_fields=["language"])


def known_language(language: str) -> str:
    if language not in dict(settings.LANGUAGES):
        raise Refused.because("unknown_language", "Choose Japanese or English.", field="language")
    return language


def check_strength(password: str, person: Person) -> None:
    try:
        password_validation.validate_password(password, person)
    except ValidationError as error:
        raise Refused(
            *(
                fault("weak_password", "%(reason)s Choose another.", field="password", reason=why)
                for why in error.messages
            )
        ) from None
