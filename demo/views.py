"""The demo's own doors. On a database that the demo did not seed, none of them exists."""

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from auctions import sealing
from auctions.models import Round
from config import views as product
from demo import director, mark
from demo.made_up import firms
from participants.models import Person
from participants.roles import SignedIn
from sheets.faults import Forbidden


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    try:
        if not mark.is_seeded():
            return JsonResponse({"database": True, "seeded": False}, status=503)
    except DatabaseError:
        return JsonResponse({"database": False, "seeded": False}, status=503)
    return product.healthz(request)


@login_not_required
@require_POST
def sign_in(request: HttpRequest) -> HttpResponse:
    _require_demo()
    chosen = [each.email for each in firms.PERSONAS if each.key == request.POST.get("persona")]
    person = get_object_or_404(Person, email__in=chosen)
    if not person.is_active:
        raise Forbidden.because(
            "persona_inactive", "This person has been deactivated. Start afresh to undo that."
        )
    auth.login(request, person, backend=settings.AUTHENTICATION_BACKENDS[-1])
    response = _to_round(person, request.POST.get("from", ""))
    # The visitor's language, and not each persona's own.
    response.set_cookie(settings.LANGUAGE_COOKIE_NAME, get_language(), samesite="Lax")
    return response


@require_POST
def close_now(request: SignedIn, code: str) -> HttpResponse:
    _require_demo()
    round = get_object_or_404(Round, code=code, default__is_drill=True)
    director.close_now(round)
    messages.success(request, _("%(round)s is closed and tallied.") % {"round": round.code})
    return _to_round(request.user, round.get_absolute_url())


@require_POST
def start_afresh(request: SignedIn) -> HttpResponse:
    _require_demo()
    round = director.start_afresh()
    messages.success(request, _("A new drill is open: %(round)s.") % {"round": round.code})
    if not director.invites_the_visitor(round):
        messages.warning(
            request,
            _("Firm A is in a real default, so it cannot bid. Start a new demo to undo that."),
        )
    return _to_round(request.user, round.get_absolute_url())


def _require_demo() -> None:
    if not mark.is_seeded():
        raise Http404


def _to_round(person: Person, path: str) -> HttpResponse:
    """To the round that the path is in if this person may see it, and otherwise home."""
    for round in sealing.rounds_for(person):
        if path.startswith(round.get_absolute_url()):
            return redirect(round)
    return redirect("home")
