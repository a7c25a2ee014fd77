"""The caller's own details, password and tokens."""

from django.contrib.auth import update_session_auth_hash
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from knox.crypto import hash_token
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from doors.serializers import CountField, Input, TextField
from participants.api.people import LANGUAGES, MeSerializer
from participants.api.routes import RoleRoute
from participants.models import Token
from participants.services import own_account, tokens


def password_field() -> serializers.CharField:
    return serializers.CharField(trim_whitespace=False, style={"input_type": "password"})


class LanguageSerializer(Input):
    language = serializers.ChoiceField(LANGUAGES, required=False)


class PasswordChangeSerializer(Input):
    current_password = password_field()
    password = password_field()


class NewTokenSerializer(Input):
    name = TextField(help_text="What it is for.")
    days = CountField(
        required=False,
        help_text=f"Until it expires: {tokens.USUAL_DAYS}, or up to {tokens.LONGEST_DAYS}.",
    )


class TokenSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    created_at = serializers.DateTimeField(source="created")
    expires_at = serializers.DateTimeField(source="expiry")


class IssuedTokenSerializer(TokenSerializer):
    token = serializers.SerializerMethodField(help_text="It is never shown again.")

    def get_token(self, _token: Token) -> str:
        return str(self.context["secret"])


class OwnRoute(RoleRoute):
    tag = "Your account"


class Me(OwnRoute):
    @extend_schema(responses=MeSerializer)
    def get(self, request: Request) -> Response:
        """Find out who you are signed in as."""
        return Response(MeSerializer(self.person).data)

    @extend_schema(request=LanguageSerializer, responses=MeSerializer)
    def patch(self, request: Request) -> Response:
        """Choose your language."""
        if given := self.read(LanguageSerializer):
            own_account.choose_language(by=self.person, **given)
        return Response(MeSerializer(self.person).data)


class Password(OwnRoute):
    @extend_schema(request=PasswordChangeSerializer, responses={204: None})
    def post(self, request: Request) -> Response:
        """Change your password. Your other sessions end, and your tokens stay."""
        own_account.change_password(by=self.person, **self.read(PasswordChangeSerializer))
        if request.auth is None:
            update_session_auth_hash(request, self.person)
        return Response(status=204)


class Tokens(OwnRoute):
    @extend_schema(operation_id="me_tokens_list", responses=TokenSerializer(many=True))
    def get(self, request: Request) -> Response:
        """List your tokens."""
        return self.page(tokens.tokens_of(self.person), TokenSerializer)

    @extend_schema(request=NewTokenSerializer, responses={201: IssuedTokenSerializer})
    def post(self, request: Request) -> Response:
        """Make a token. One made with another token expires no later than that one."""
        not_after = getattr(request.auth, "expiry", None)
        given = self.read(NewTokenSerializer)
        secret = tokens.issue_token(by=self.person, not_after=not_after, **given)
        token = Token.objects.get(user=self.person, digest=hash_token(secret))
        return Response(IssuedTokenSerializer(token, context={"secret": secret}).data, 201)


class OneToken(OwnRoute):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, number: int) -> Response:
        """Revoke one of your tokens."""
        token = get_object_or_404(tokens.tokens_of(self.person), id=number)
        tokens.revoke_token(by=self.person, token=token)
        return Response(status=204)
