"""Signing in, and choosing a language. Both work before anyone is signed in."""

from http import HTTPStatus

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST

from participants import lockouts, sessions
from participants.forms import SignInForm
from participants.models import Person
from participants.services import own_account


@login_not_required
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def sign_in(request: HttpRequest) -> HttpResponse:
    form = SignInForm(request, request.POST if request.method == "POST" else None)
    form.fields["username"].widget.attrs["autofocus"] = True
    onward = _on_this_site(request, request.POST.get("next") or request.GET.get("next", ""))
    if form.is_valid():
        sessions.sign_in(request, form.person)
        return HttpResponseRedirect(onward)
    if form.has_error(NON_FIELD_ERRORS, "not_enrolled"):
        sessions.begin_enrolment(request, form.person)
        return redirect("enrol")
    response = render(request, "participants/sign_in.html", {"form": form, "next": onward})
    if form.has_error(NON_FIELD_ERRORS, "locked"):
        response.status_code = HTTPStatus.TOO_MANY_REQUESTS
        response["Retry-After"] = lockouts.minutes() * 60
    return response


@login_not_required
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    language = own_account.known_language(request.POST.get("language", ""))
    if isinstance(request.user, Person):
        own_account.choose_language(by=request.user, language=language)
    response = HttpResponseRedirect(_on_this_site(request, request.POST.get("next", "")))
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        max_age=settings.LANGUAGE_COOKIE_AGE,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response


def _on_this_site(request: HttpRequest, url: str) -> str:
    is_ours = url_has_allowed_host_and_scheme(url, {request.get_host()}, request.is_secure())
    return url if is_ours else "/"
