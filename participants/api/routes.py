from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from doors.api import Route
from participants.models import Person, Role
from participants.roles import require


class RoleRoute(Route):
    """Checks the role before anything is read, so that its faults tell an outsider nothing."""

    readers: tuple[Role, ...] = tuple(Role)
    writers: tuple[Role, ...] = tuple(Role)

    @property
    def person(self) -> Person:
        person: Person = super().person
        return person

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        require(self.person, *(self.readers if request.method in SAFE_METHODS else self.writers))
