"""How the API knows who is calling."""

from typing import Any

from django.utils.translation import gettext as _
from knox.auth import TokenAuthentication
from rest_framework import exceptions
from rest_framework.authentication import SessionAuthentication
from rest_framework.request import Request


class Token(TokenAuthentication):
    def authenticate_credentials(self, token: bytes) -> Any:
        # Knox would decode these bytes and hand them to the database unchecked.
        if not token.isalnum():
            raise exceptions.AuthenticationFailed
        return super().authenticate_credentials(token)


class Session(SessionAuthentication):
    def enforce_csrf(self, request: Request) -> None:
        # Given the API's own request, the check would parse the body before the route could.
        try:
            super().enforce_csrf(request._request)  # type: ignore[arg-type]
        except exceptions.PermissionDenied:
            raise exceptions.PermissionDenied(
                _("Send the CSRF cookie's value in the X-CSRFToken header, or use a token."),
                "csrf_failed",
            ) from None
