"""Invitations and resets: links through which a person chooses their own password."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils.translation import gettext as _

from doors.figures import moment
from journal import clock
from journal import services as journal
from journal.models import Entry
from participants.models import PasswordLink, Person, ResetRequest, plain_email
from participants.services import own_stream
from participants.services.own_account import check_strength
from sheets.faults import Forbidden

INVITATION_LIFE = timedelta(days=3)
RESET_LIFE = timedelta(hours=1)
_BETWEEN_RESETS = timedelta(minutes=5)


def invite(person: Person, entry: Entry) -> PasswordLink:
    """For the service that wrote the entry, in its transaction."""
    person.end_password_links()
    link = _new_link(person, INVITATION_LIFE)

    def wording() -> tuple[str, str]:
        body = _(
            "The house has made a link through which you choose a password for its default"
            " auctions. It works once, until %(at)s. If you did not expect this, telephone the"
            " house."
        )
        return _("Choose your password for Nyusatsu"), body % {"at": moment(link.expires_at)}

    own_stream.tell(person, entry, wording, link)
    return link


def request_reset(*, email: str) -> None:
    """The same work for any address, so that not even the time taken tells whether it is known."""
    if settings.SENDS_EMAIL:
        ResetRequest.objects.bulk_create(
            [ResetRequest(email=plain_email(email))], ignore_conflicts=True
        )


def answer_reset_requests() -> None:
    """Someone with no second factor gets no link, or their mailbox alone would let a thief in."""
    with transaction.atomic():
        waiting = ResetRequest.objects.select_for_update(skip_locked=True)[:1000]
        emails = list(waiting.values_list("email", flat=True))
        for person in Person.objects.filter(email__in=emails).order_by("id"):
            _offer_reset(own_stream.locked(person))
        ResetRequest.objects.filter(email__in=emails).delete()


def find(key: str) -> PasswordLink:
    usable = PasswordLink.objects.filter(expires_at__gt=clock.now(), person__is_active=True)
    if link := usable.filter(nonce=PasswordLink.nonce_in(key)).select_related("person").first():
        return link
    raise Forbidden.because(
        "link_ended", "This link has been used, or has expired. Ask for a new one."
    )


@transaction.atomic
def choose_password(*, key: str, password: str) -> Person:
    """It signs nobody in, and lifts no lockout: that would buy more guesses at the code."""
    person = find(key).person
    check_strength(password, person)
    hashed = make_password(password)  # slow by design, so done before the lock
    person = own_stream.locked(person)
    link = find(key)
    person.password = hashed
    person.save(update_fields=["password"])
    person.end_password_links()
    own_stream.record(person, "password.chosen", link=link.id)
    return person


def _offer_reset(person: Person) -> None:
    is_too_soon = person.password_links.filter(created_at__gt=clock.now() - _BETWEEN_RESETS)
    if not (person.is_active and person.has_second_factor) or is_too_soon.exists():
        return
    # Earlier links stay, or a stranger could cancel them just by asking.
    link = _new_link(person, RESET_LIFE)

    def wording() -> tuple[str, str]:
        body = _(
            "Someone asked for a link through which you choose a new password. It works once,"
            " until %(at)s. If it was not you, do nothing: your password has not changed."
        )
        return _("Reset your password for Nyusatsu"), body % {"at": moment(link.expires_at)}

    entry = own_stream.record(person, "password.reset_requested", journal.SYSTEM, link=link.id)
    own_stream.tell(person, entry, wording, link)


def _new_link(person: Person, life: timedelta) -> PasswordLink:
    now = clock.now()
    return PasswordLink.objects.create(person=person, created_at=now, expires_at=now + life)
