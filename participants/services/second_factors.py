"""Setting up an authenticator, and checking its codes."""

from django.db import transaction
from django.utils.translation import gettext as _

from journal import clock
from participants import codes
from participants.models import Person, RecoveryCode, Role
from participants.roles import require
from participants.services import own_stream
from sheets.faults import Conflict, Refused

RECOVERY_CODES = 10


@transaction.atomic
def enrol(*, by: Person, salt: str, code: str) -> list[str]:
    """Replaces any earlier authenticator, and ends their sessions. Returns new recovery codes."""
    person = own_stream.locked(by)
    require(person, *Role)
    if person.get_session_auth_hash() != by.get_session_auth_hash():
        raise Conflict.because("access_changed", "Your access has changed. Sign in again.")
    step = codes.step_of(code, codes.shared_key(person, salt), now=clock.now())
    if step is None:
        raise Refused.because(
            "wrong_code",
            "This code is wrong. Type the one that the app shows now, and check its clock.",
            field="code",
        )
    by.second_factor_salt, by.last_code_step = salt, step
    by.save(update_fields=["second_factor_salt", "last_code_step"])
    entry = own_stream.record(by, "second_factor.enrolled", replaces=person.has_second_factor)
    own_stream.tell(by, entry, _enrolled)
    return _replace_recovery_codes(by)


@transaction.atomic
def renew_recovery_codes(*, by: Person) -> list[str]:
    require(own_stream.locked(by), *Role)
    own_stream.record(by, "recovery_codes.renewed")
    return _replace_recovery_codes(by)


@transaction.atomic
def spend_code(*, by: Person, code: str) -> bool:
    """For someone whose password was right. Whether the code is too: each is right only once."""
    person = own_stream.locked(by)
    require(person, *Role)
    if person.has_second_factor and (
        _spend_authenticators(person, code) or _spend_recovery_code(person, code)
    ):
        return True
    own_stream.record(person, "second_factor.refused")
    return False


def _spend_authenticators(person: Person, code: str) -> bool:
    key = codes.shared_key(person, person.second_factor_salt)
    if step := codes.step_of(code, key, now=clock.now(), after=person.last_code_step):
        person.last_code_step = step
        person.save(update_fields=["last_code_step"])
    return bool(step)


def _spend_recovery_code(person: Person, code: str) -> bool:
    spent, _by_model = person.recovery_codes.filter(digest=codes.recovery_digest(code)).delete()
    if not spent:
        return False
    left = person.recovery_codes.count()

    def wording() -> tuple[str, str]:
        body = _("Recovery codes left: %(count)s. If it was not you, telephone the house.")
        return _("One of your recovery codes was used"), body % {"count": left}

    own_stream.tell(person, own_stream.record(person, "recovery_code.used", left=left), wording)
    return True


def _replace_recovery_codes(person: Person) -> list[str]:
    fresh = [codes.new_recovery_code() for _each in range(RECOVERY_CODES)]
    person.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(
        RecoveryCode(person=person, digest=codes.recovery_digest(code)) for code in fresh
    )
    return fresh


def _enrolled() -> tuple[str, str]:
    return _("An authenticator was set up for you"), _("If it was not you, telephone the house.")
