"""Who can sign in. Administrators change it, staff unlock, and auditors read."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from participants import lockouts
from participants.forms.people import ChangePersonForm, PersonForm, SearchForm
from participants.models import PasswordLink, Person, Role
from participants.roles import HOUSE_ROLES, SignedIn, only
from participants.services import people

_PEOPLE_PER_PAGE = 100


@only(*HOUSE_ROLES)
@require_safe
def listing(request: SignedIn) -> HttpResponse:
    form, locked = SearchForm(request.GET), lockouts.locked_emails()
    found = Person.objects.matching(**form.cleaned_data if form.is_valid() else {})
    context = {
        "form": form,
        "page": Paginator(found, _PEOPLE_PER_PAGE).get_page(request.GET.get("page")),
        "locked": locked,
        "locked_out": Person.objects.matching().filter(email__in=locked, is_active=True),
    }
    return render(request, "participants/people.html", context)


@only(Role.ADMINISTRATOR)
@require_http_methods(["GET", "HEAD", "POST"])
def add(request: SignedIn) -> HttpResponse:
    initial = {"firm": request.GET.get("firm"), "language": get_language()}
    form = PersonForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        with form.showing_refusals():
            return _invited(request, people.add_person(by=request.user, **form.cleaned_data))
    status = 400 if form.errors else 200
    return render(request, "participants/new_person.html", {"form": form}, status=status)


@only(*HOUSE_ROLES)
@require_safe
def detail(request: SignedIn, person_id: int) -> HttpResponse:
    return _page(request, get_object_or_404(Person, id=person_id))


@only(Role.ADMINISTRATOR)
@require_POST
def change(request: SignedIn, person_id: int) -> HttpResponse:
    person = get_object_or_404(Person, id=person_id)
    form = ChangePersonForm(person, request.POST)
    if form.is_valid():
        with form.showing_refusals():
            people.change_person(by=request.user, person=person, **form.cleaned_data)
            return _done(request, person, _("Saved."))
    return _page(request, person, status=400, person_form=form)


@only(Role.ADMINISTRATOR)
@require_POST
def invite(request: SignedIn, person_id: int) -> HttpResponse:
    person = get_object_or_404(Person, id=person_id)
    return _invited(request, people.invite_again(by=request.user, person=person))


@only(Role.ADMINISTRATOR)
@require_POST
def reset_second_factor(request: SignedIn, person_id: int) -> HttpResponse:
    person = get_object_or_404(Person, id=person_id)
    people.reset_second_factor(by=request.user, person=person)
    return _done(request, person, _("Reset. Ask them to sign in now and set up a new one."))


@only(Role.ADMINISTRATOR)
@require_POST
def deactivate(request: SignedIn, person_id: int) -> HttpResponse:
    person = people.deactivate(by=request.user, person=get_object_or_404(Person, id=person_id))
    return _done(request, person, _("Deactivated. They are signed out everywhere."))


@only(Role.STAFF, Role.ADMINISTRATOR)
@require_POST
def unlock(request: SignedIn, person_id: int) -> HttpResponse:
    person = people.unlock(by=request.user, person=get_object_or_404(Person, id=person_id))
    return _done(request, person, _("Unlocked. They can sign in now."))


def _invited(request: SignedIn, link: PasswordLink) -> HttpResponse:
    if link.url_to_hand_over:
        # No redirect, since the link would have to be kept somewhere on the way.
        return _page(request, link.person, link=link)
    words = _("They are being e-mailed a link through which to choose a password.")
    return _done(request, link.person, words)


def _done(request: SignedIn, person: Person, words: str) -> HttpResponse:
    messages.success(request, words)
    return redirect("person", person.id)


def _page(request: SignedIn, person: Person, status: int = 200, **shown: object) -> HttpResponse:
    context = {
        "person": person,
        "locked": lockouts.locked_emails(),
        "undelivered": person.notices.filter(sent_at=None, attempts__gt=0).count(),
        "person_form": ChangePersonForm(person),
    }
    return render(request, "participants/person.html", context | shown, status=status)
