"""What administrators do to other people's access.

Nobody can demote or deactivate themselves, and roles are checked with the house's stream locked.
So there is always an active administrator, even when two of them act at once.
"""

from collections.abc import Iterator
from typing import TypedDict, Unpack

from django.contrib.auth.hashers import make_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.utils.translation import gettext as _

from doors.values import required_text
from journal import services as journal
from journal.models import Entry
from participants import lockouts
from participants.changes import differences
from participants.models import FIRM_ROLES, Firm, Person, Role, plain_email
from participants.roles import COMMAND_LINE, require
from participants.services.notices import notify
from participants.services.own_account import check_strength, known_language
from participants.services.tokens import drop_tokens
from sheets.faults import Conflict, Fault, Forbidden, fault, refuse_any

_LONGEST_EMAIL = 254


class Details(TypedDict, total=False):
    email: str
    name: str
    role: str
    firm: Firm | None
    language: str


@transaction.atomic
def add_person(
    *,
    by: Person | None,
    email: str,
    name: str,
    role: str,
    password: str,
    firm: Firm | None = None,
    language: str = "ja",
) -> Person:
    """`by` is None for the command line, which is how the first administrator is made."""
    if by is not None:
        require(by, Role.ADMINISTRATOR)
    person = Person(email=email, name=name, role=role, firm=firm, language=language)
    _clean(person)
    check_strength(password, person)
    person.set_password(password)  # slow by design, so done before the lock
    _lock(by)
    _check_email_is_free(person)
    person.save()
    journal.record(
        journal.HOUSE, "person.added", by or COMMAND_LINE, person=person.id, **_facts(person)
    )
    return person


@transaction.atomic
def change_person(*, by: Person, person: Person, **given: Unpack[Details]) -> Person:
    """Tokens made under another role or for another firm are revoked."""
    person = _locked(by, person)
    before, role = _facts(person), given.get("role", person.role)
    if role != person.role and person == by:
        raise Conflict.because(
            "own_role", "Ask another administrator to change your role.", field="role"
        )
    if (role in FIRM_ROLES) != (person.role in FIRM_ROLES):
        raise Conflict.because(
            "changes_sides",
            "Nobody moves between a firm and the house. Deactivate them, and add them anew.",
            field="role",
        )
    for name, value in given.items():
        setattr(person, name, value)
    _clean(person)
    _check_email_is_free(person)
    if changes := differences(before, _facts(person)):
        person.save(update_fields=list(changes))
        revoked = drop_tokens(person) if changes.keys() & {"role", "firm"} else []
        _record("person.changed", by, person, changes=changes, tokens_revoked=revoked)
    return person


@transaction.atomic
def set_password(*, by: Person, person: Person, password: str) -> Person:
    """For someone who has lost theirs, or is coming back. Their sessions and tokens end."""
    require(by, Role.ADMINISTRATOR)
    if person == by:
        raise Forbidden.because("own_password", "Change your own password on your account page.")
    check_strength(password, person)
    hashed = make_password(password)
    person = _locked(by, person)
    event = "person.password_set" if person.is_active else "person.reactivated"
    person.password, person.is_active = hashed, True
    person.save(update_fields=["password", "is_active"])
    lockouts.forget_failures(person.email)
    entry = _record(event, by, person, tokens_revoked=drop_tokens(person))

    def wording() -> tuple[str, str]:
        return _("An administrator has set your password"), _(
            "Change it to one that only you know. If you did not ask for this, telephone the house."
        )

    told = Person.objects.filter(id=person.id)
    notify(told, event=f"password/{entry.position}", link="/account/", wording=wording)
    return person


@transaction.atomic
def deactivate(*, by: Person, person: Person) -> Person:
    """The password goes too, so that no old session revives if they come back."""
    person = _locked(by, person)
    if person == by:
        raise Conflict.because("own_access", "Ask another administrator to deactivate you.")
    if person.is_active:
        person.is_active = False
        person.set_unusable_password()
        person.save(update_fields=["password", "is_active"])
        _record("person.deactivated", by, person, tokens_revoked=drop_tokens(person))
    return person


@transaction.atomic
def unlock(*, by: Person, person: Person) -> Person:
    require(by, Role.STAFF, Role.ADMINISTRATOR)
    journal.lock(journal.HOUSE)
    if lockouts.forget_failures(person.email):
        _record("person.unlocked", by, person)
    return person


def _lock(by: Person | None) -> None:
    journal.lock(journal.HOUSE)
    if by is not None:
        require(Person.objects.get(id=by.id), Role.ADMINISTRATOR)


def _locked(by: Person, person: Person) -> Person:
    """A fresh copy, so that a refusal leaves the caller's own untouched."""
    require(by, Role.ADMINISTRATOR)
    _lock(by)
    return Person.objects.select_related("firm").get(id=person.id)


def _clean(person: Person) -> None:
    person.email = plain_email(person.email)
    refuse_any(_faults(person))
    person.name = required_text(person.name, field="name", limit=200)
    known_language(person.language)


def _faults(person: Person) -> Iterator[Fault]:
    if not _is_address(person.email):
        yield fault("bad_email", "Give an e-mail address, such as desk@example.com.", field="email")
    if person.role not in Role.values:
        yield fault(
            "not_a_choice",
            "“%(value)s” is not one of: %(choices)s.",
            field="role",
            value=person.role,
            choices=", ".join(Role.values),
        )
    elif person.role in FIRM_ROLES and person.firm is None:
        yield fault("needs_firm", "Give the firm of a bidder or an observer.", field="firm")
    elif person.role not in FIRM_ROLES and person.firm is not None:
        yield fault("house_has_no_firm", "The house's people have no firm. Omit it.", field="firm")


def _is_address(email: str) -> bool:
    try:
        validate_email(email)
    except ValidationError:
        return False
    return len(email) <= _LONGEST_EMAIL and email.isascii() and email.isprintable()


def _check_email_is_free(person: Person) -> None:
    if Person.objects.filter(email=person.email).exclude(id=person.id).exists():
        raise Conflict.because(
            "email_taken", "Someone already has this address. Give another.", field="email"
        )


def _facts(person: Person) -> dict[str, object]:
    return {
        "email": person.email,
        "name": person.name,
        "role": person.role,
        "firm": person.firm and person.firm.code,
        "language": person.language,
    }


def _record(event: str, by: Person, person: Person, **data: object) -> Entry:
    return journal.record(journal.HOUSE, event, by, person=person.id, email=person.email, **data)
