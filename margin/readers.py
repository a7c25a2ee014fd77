"""Who may read whose collateral and calls: a firm its own, and staff and auditors everyone's."""

from django.db.models import QuerySet
from django.http import Http404

from margin.models import Call, Movement
from participants.models import FIRM_ROLES, Firm, Person
from participants.names import find_firm
from participants.roles import HOUSE_READERS, firm_of, require

READERS = (*FIRM_ROLES, *HOUSE_READERS)


def firm_in_view(person: Person, code: str | None = None) -> Firm | None:
    """None stands for every firm. A firm's people get their own, whatever they ask for."""
    require(person, *READERS)
    if person.role in FIRM_ROLES:
        return firm_of(person)
    return find_firm(code) if code else None


def calls_of(firm: Firm | None) -> QuerySet[Call]:
    calls = Call.objects.select_related("firm", "account", "run")
    return calls.filter(firm=firm) if firm else calls


def movements_of(firm: Firm | None) -> QuerySet[Movement]:
    movements = Movement.objects.select_related("firm", "account", "issue", "reversal", "reverses")
    return movements.filter(firm=firm) if firm else movements


def find_call(person: Person, number: int) -> Call:
    if (call := calls_of(firm_in_view(person)).filter(pk=number).first()) is None:
        raise Http404
    return call


def find_movement(person: Person, number: int) -> Movement:
    if (movement := movements_of(firm_in_view(person)).filter(pk=number).first()) is None:
        raise Http404
    return movement
