"""The pages behind one-time links. A key is in the query, since a page's path may be logged."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from participants import sessions
from participants.forms.links import FirstAdministratorForm, ForgottenForm
from participants.forms.own_account import NewPasswordForm
from participants.models import Person
from participants.services import first_administrator, password_links


@login_not_required
@require_http_methods(["GET", "HEAD", "POST"])
def forgotten(request: HttpRequest) -> HttpResponse:
    form = ForgottenForm(request.POST if request.method == "POST" else None)
    if form.is_valid() and settings.SENDS_EMAIL:
        password_links.request_reset(**form.cleaned_data)
        words = _(
            "If someone signs in with that address, a link is on its way to it. If none comes,"
            " ask the house's administrator."
        )
        messages.success(request, words)
        return redirect("sign-in")
    context = {"form": form, "sends_email": settings.SENDS_EMAIL}
    status = 400 if form.errors else 200
    return render(request, "participants/forgotten.html", context, status=status)


@login_not_required
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def choose_password(request: HttpRequest) -> HttpResponse:
    """Opening the link does not use it up, since mail filters open links too."""
    key = request.GET.get("key", "")
    person = password_links.find(key).person
    form = NewPasswordForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.showing_refusals():
            return _go_on(request, password_links.choose_password(key=key, **form.cleaned_data))
    context = {"form": form, "person": person}
    status = 400 if form.errors else 200
    return render(request, "participants/choose_password.html", context, status=status)


@login_not_required
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def set_up(request: HttpRequest) -> HttpResponse:
    key = request.GET.get("key", "")
    first_administrator.check(key)
    form = FirstAdministratorForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with form.showing_refusals():
            person = first_administrator.make(key=key, language=get_language(), **form.cleaned_data)
            return _go_on(request, person)
    status = 400 if form.errors else 200
    return render(request, "participants/set_up.html", {"form": form}, status=status)


def _go_on(request: HttpRequest, person: Person) -> HttpResponse:
    if person.has_second_factor:
        messages.success(request, _("Your password is set. Sign in with it and your code."))
        return redirect("sign-in")
    sessions.begin_enrolment(request, person)
    return redirect("enrol")
