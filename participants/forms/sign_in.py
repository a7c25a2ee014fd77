"""The sign-in form, for its own page and for any page that must not lose what was typed."""

from copy import copy
from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from participants import lockouts
from participants.models import plain_email


class SignInForm(AuthenticationForm):
    """A locked account is one of its errors, with the code `locked`."""

    username = forms.CharField(
        label=gettext_lazy("E-mail address"),
        widget=forms.TextInput(
            {"autocomplete": "username", "autocapitalize": "none", "inputmode": "email"}
        ),
    )

    def __init__(self, request: HttpRequest | None = None, *args: Any, **kwargs: Any) -> None:
        super().__init__(request and _without_data(request), *args, **kwargs)
        self.label_suffix = ""

    def clean_username(self) -> str:
        """Failures are counted under this spelling, so changing case buys no more guesses."""
        return plain_email(self.cleaned_data["username"])

    def get_invalid_login_error(self) -> forms.ValidationError:
        if getattr(self.request, "axes_locked_out", False):
            words = _(
                "This account is locked after too many wrong passwords. Try again in %(minutes)s"
                " minutes, or telephone the house, whose staff can unlock it at once. Your"
                " colleagues can still sign in."
            )
            return forms.ValidationError(words % {"minutes": lockouts.minutes()}, code="locked")
        words = _(
            "The e-mail address or the password is wrong. Try again, or ask the house's"
            " administrator for a new password."
        )
        return forms.ValidationError(words, code="invalid_login")


def _without_data(request: HttpRequest) -> HttpRequest:
    """django-axes stores what a failed sign-in posted, which may include a sealed bid.

    Marking this copy as locked out also keeps axes from replacing the page with its own.
    """
    bare = copy(request)
    bare.GET = bare.POST = QueryDict()
    return bare
