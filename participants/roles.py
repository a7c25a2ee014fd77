"""Role checks. Services make them, so that no door can forget one."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from participants.models import Firm, Person, Role
from sheets.faults import Forbidden

P = ParamSpec("P")

HOUSE_READERS = (Role.STAFF, Role.AUDITOR)
HOUSE_ROLES = (*HOUSE_READERS, Role.ADMINISTRATOR)
COMMAND_LINE = "command line"  # the journal's actor for whoever can run commands on the server


class SignedIn(HttpRequest):
    """A request that has passed the sign-in check."""

    user: Person


View = Callable[Concatenate[SignedIn, P], HttpResponseBase]


def require(person: Person, *roles: Role) -> None:
    if not person.is_active or person.role not in roles:
        raise Forbidden.because("wrong_role", "Your role does not allow this.")


def firm_of(person: Person) -> Firm:
    if not person.is_active or person.firm is None:
        raise Forbidden.because("wrong_role", "Your role does not allow this.")
    return person.firm


def only(*roles: Role) -> Callable[[View[P]], View[P]]:
    """Keep a page to these roles."""

    def decorate(view: View[P]) -> View[P]:
        @wraps(view)
        def guarded(request: SignedIn, /, *args: P.args, **kwargs: P.kwargs) -> HttpResponseBase:
            require(request.user, *roles)
            return view(request, *args, **kwargs)

        return guarded

    return decorate
