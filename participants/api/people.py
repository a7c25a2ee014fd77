"""The people who can sign in."""

from typing import Any

from django.conf import settings
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from doors.serializers import CodeField, Input, TextField
from participants import lockouts
from participants.api.routes import RoleRoute
from participants.models import PasswordLink, Person, Role
from participants.names import find_firm
from participants.roles import HOUSE_ROLES
from participants.services import people

LANGUAGES = [code for code, _name in settings.LANGUAGES]


class MeSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    email = serializers.CharField()
    name = serializers.CharField()
    role = serializers.ChoiceField(Role.values)
    firm = serializers.CharField(source="firm.code", allow_null=True)
    language = serializers.ChoiceField(LANGUAGES, help_text="Of their e-mail.")


class PersonSerializer(MeSerializer):
    is_active = serializers.BooleanField()
    has_second_factor = serializers.BooleanField()
    is_locked = serializers.SerializerMethodField()
    last_signed_in_at = serializers.DateTimeField(source="last_login", allow_null=True)

    def get_is_locked(self, person: Person) -> bool:
        return person.email in self.context["locked"]


class InvitedPersonSerializer(PersonSerializer):
    link = serializers.SerializerMethodField(
        help_text="Where they choose a password. Null if the server e-mails it to them."
    )

    def get_link(self, _person: Person) -> str | None:
        link: PasswordLink = self.context["link"]
        return link.url_to_hand_over


class PersonChangeSerializer(Input):
    email = TextField(required=False)
    name = TextField(required=False)
    role = serializers.ChoiceField(Role.values, required=False)
    firm = CodeField(required=False, allow_null=True, help_text="For bidders and observers only.")
    language = serializers.ChoiceField(LANGUAGES, required=False)


class NewPersonSerializer(PersonChangeSerializer):
    email = TextField()
    name = TextField()
    role = serializers.ChoiceField(Role.values)


class PeopleSearchSerializer(Input):
    search = TextField(required=False, help_text="Part of a name, an address or a firm.")
    role = serializers.ChoiceField(Role.values, required=False)


class PeopleRoute(RoleRoute):
    tag = "People"
    readers = HOUSE_ROLES
    writers: tuple[Role, ...] = (Role.ADMINISTRATOR,)

    def details(self, shape: type[Input]) -> dict[str, Any]:
        given = self.read(shape)
        return given | {"firm": find_firm(given["firm"])} if given.get("firm") else given

    def answer(self, person: Person) -> Response:
        context = {"locked": lockouts.locked_emails()}
        return Response(PersonSerializer(person, context=context).data)

    def invited(self, link: PasswordLink, status: int = 200) -> Response:
        context = {"locked": lockouts.locked_emails(), "link": link}
        return Response(InvitedPersonSerializer(link.person, context=context).data, status)


class People(PeopleRoute):
    @extend_schema(
        operation_id="people_list",
        parameters=[PeopleSearchSerializer],
        responses=PersonSerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        """List people."""
        found = Person.objects.matching(**self.query(PeopleSearchSerializer))
        return self.page(found, PersonSerializer, locked=lockouts.locked_emails())

    @extend_schema(request=NewPersonSerializer, responses={201: InvitedPersonSerializer})
    def post(self, request: Request) -> Response:
        """Add a person, and invite them to choose a password."""
        link = people.add_person(by=self.person, **self.details(NewPersonSerializer))
        return self.invited(link, 201)


class OnePerson(PeopleRoute):
    @extend_schema(responses=PersonSerializer)
    def get(self, request: Request, number: int) -> Response:
        """Read a person."""
        return self.answer(get_object_or_404(Person, id=number))

    @extend_schema(request=PersonChangeSerializer, responses=PersonSerializer)
    def patch(self, request: Request, number: int) -> Response:
        """Change a person.

        Nobody changes their own role, or moves between a firm and the house. A change of role or
        firm revokes their tokens.
        """
        person, given = get_object_or_404(Person, id=number), self.details(PersonChangeSerializer)
        return self.answer(people.change_person(by=self.person, person=person, **given))


class Invite(PeopleRoute):
    @extend_schema(request=None, responses=InvitedPersonSerializer)
    def post(self, request: Request, number: int) -> Response:
        """Invite someone else to choose a new password.

        It ends their password, sessions and tokens, and reactivates them if they were deactivated.
        """
        person = get_object_or_404(Person, id=number)
        return self.invited(people.invite_again(by=self.person, person=person))


class ResetSecondFactor(PeopleRoute):
    @extend_schema(request=None, responses=PersonSerializer)
    def post(self, request: Request, number: int) -> Response:
        """Clear someone else's authenticator and recovery codes.

        It ends their sessions and tokens. They set up another when they next give their password.
        """
        person = get_object_or_404(Person, id=number)
        return self.answer(people.reset_second_factor(by=self.person, person=person))


class Deactivate(PeopleRoute):
    @extend_schema(request=None, responses=PersonSerializer)
    def post(self, request: Request, number: int) -> Response:
        """End someone's access at once."""
        person = get_object_or_404(Person, id=number)
        return self.answer(people.deactivate(by=self.person, person=person))


class Unlock(PeopleRoute):
    writers = (Role.STAFF, Role.ADMINISTRATOR)

    @extend_schema(request=None, responses=PersonSerializer)
    def post(self, request: Request, number: int) -> Response:
        """Let someone sign in again after too many wrong passwords or codes."""
        person = get_object_or_404(Person, id=number)
        return self.answer(people.unlock(by=self.person, person=person))
