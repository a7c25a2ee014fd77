from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from auctions.services.closing import sweep_is_alive
from config.navigation import menu_of
from participants.roles import SignedIn


@require_safe
def home(request: SignedIn) -> HttpResponse:
    path, _label = menu_of(request.user)[0]
    return redirect(path)


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    """A recent sweep came from beat, through the broker, to a worker: it proves all three."""
    try:
        alive = {"database": True, "sweep": sweep_is_alive()}
    except DatabaseError:
        alive = {"database": False, "sweep": False}
    return JsonResponse(alive, status=200 if all(alive.values()) else 503)
