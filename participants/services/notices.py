"""Telling people what has happened. No notice holds an amount."""

from collections.abc import Callable, Collection

from django.conf import settings
from django.db.models import QuerySet
from django.utils import translation

from journal import clock
from participants.models import Notice, PasswordLink, Person, Role
from participants.roles import require

# Gives a subject and a body in whichever language is active.
Wording = Callable[[], tuple[str, str]]


def notify(
    people: QuerySet[Person],
    *,
    event: str,
    link: str,
    wording: Wording,
    password_link: PasswordLink | None = None,
) -> None:
    """Call it in the transaction of the change. Calling it again for an event adds nothing."""
    words = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            words[language] = dict(zip(("subject", "body"), wording(), strict=True))
    now = clock.now()
    Notice.objects.bulk_create(
        [
            Notice(
                person_id=person_id,
                event=event,
                words=words,
                link=link,
                password_link=password_link,
                created_at=now,
            )
            for person_id in people.filter(is_active=True).values_list("id", flat=True)
        ],
        ignore_conflicts=True,
    )


def mark_read(*, by: Person, ids: Collection[int] | None = None) -> int:
    """Their own notices only, and all of them if no `ids` are given. Returns how many were new."""
    require(by, *Role)
    unread = by.notices.filter(read_at=None)
    return (unread if ids is None else unread.filter(id__in=ids)).update(read_at=clock.now())
