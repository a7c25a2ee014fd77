"""The menu at the top of every page."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from participants.models import Person, Role

_MENU = [
    ("/rounds/", _("Auctions"), {Role.BIDDER, Role.OBSERVER}),
    ("/defaults/", _("Defaults"), {Role.STAFF, Role.AUDITOR}),
    ("/proposals/", _("Approvals"), {Role.STAFF}),
    ("/margin/", _("Margin"), {Role.BIDDER, Role.OBSERVER, Role.STAFF, Role.AUDITOR}),
    ("/statements/", _("Loss statements"), {Role.BIDDER, Role.OBSERVER}),
    ("/loads/", _("Data"), {Role.STAFF}),
    ("/integrity/", _("Integrity"), {Role.STAFF, Role.AUDITOR}),
    ("/firms/", _("Firms"), {Role.STAFF, Role.AUDITOR, Role.ADMINISTRATOR}),
    ("/people/", _("People"), {Role.STAFF, Role.AUDITOR, Role.ADMINISTRATOR}),
    ("/settings/", _("Rule settings"), {Role.STAFF, Role.AUDITOR, Role.ADMINISTRATOR}),
]


def menu_of(person: Person) -> list[tuple[str, Any]]:
    return [(path, label) for path, label, roles in _MENU if person.role in roles]


def navigation(request: HttpRequest) -> dict[str, Any]:
    person = getattr(request, "user", None)
    if not isinstance(person, Person):
        return {}
    unread = person.notices.filter(read_at=None)
    return {"menu": menu_of(person), "unread_notices": unread.count}
