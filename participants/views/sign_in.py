"""Signing in, and choosing a language. Both work before anyone is signed in."""

from http import HTTPStatus

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from participants.forms import SignInForm
from participants.models import Person
from participants.services import own_account


class SignIn(LoginView):
    form_class = SignInForm
    template_name = "participants/sign_in.html"

    def get_form(self, form_class: type[AuthenticationForm] | None = None) -> AuthenticationForm:
        form = super().get_form(form_class)
        form.fields["username"].widget.attrs["autofocus"] = True
        return form

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_invalid(form)
        if form.has_error(NON_FIELD_ERRORS, "locked"):
            response.status_code = HTTPStatus.TOO_MANY_REQUESTS
        return response


@login_not_required
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    language = own_account.known_language(request.POST.get("language", ""))
    if isinstance(request.user, Person):
        own_account.choose_language(by=request.user, language=language)
    back = request.POST.get("next", "")
    is_ours = url_has_allowed_host_and_scheme(back, {request.get_host()}, request.is_secure())
    response = HttpResponseRedirect(back if is_ours else "/")
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        max_age=settings.LANGUAGE_COOKIE_AGE,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response
