"""Each person has a stream for their own access, so no sign-in waits for the house's."""

from collections.abc import Callable

from journal import services as journal
from journal.models import Entry
from participants.models import PasswordLink, Person
from participants.services.notices import notify


def locked(person: Person) -> Person:
    """A fresh copy. This lock comes after the house's stream, and before the person's own."""
    people = Person.objects.select_for_update(of=["self"], no_key=True).select_related("firm")
    return people.get(id=person.id)


def record(person: Person, kind: str, actor: object = None, **data: object) -> Entry:
    stream = f"person/{person.id}"
    return journal.record(stream, kind, actor or person, person=person.id, **data)


def tell(
    person: Person,
    entry: Entry,
    wording: Callable[[], tuple[str, str]],
    password_link: PasswordLink | None = None,
) -> None:
    notify(
        Person.objects.filter(id=person.id),
        event=f"{entry.stream.name}/{entry.position}",
        link="/account/",
        wording=wording,
        password_link=password_link,
    )
