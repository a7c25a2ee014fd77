"""The journal names people by their address at the time, which may since have changed hands."""

from datetime import datetime

from django.utils.translation import gettext as _

from journal.models import Entry
from journal.services import HOUSE, SYSTEM
from participants.models import Person
from participants.roles import COMMAND_LINE


class Actors:
    def __init__(self) -> None:
        people = list(Person.objects.values_list("id", "email", "name"))
        self.addresses = {str(number): email for number, email, _name in people}
        by_id = {str(number): name for number, _email, name in people}
        self._holders = {email: name for _number, email, name in people}
        self._holders |= {SYSTEM: _("The system"), COMMAND_LINE: _("The command line")}
        moves = Entry.objects.filter(
            stream=HOUSE, kind="person.changed", data__changes__has_key="email"
        )
        self._given_up = [
            (data["changes"]["email"]["from"], at, by_id.get(data["person"]))
            for at, data in moves.order_by("position").values_list("at", "data")
        ]

    def name(self, actor: str, at: datetime) -> str:
        earlier = (name for email, until, name in self._given_up if email == actor and at <= until)
        return next(earlier, None) or self._holders.get(actor, actor)
