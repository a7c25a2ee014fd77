from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from participants.roles import SignedIn
from participants.services.notices import mark_read

_NOTICES_PER_PAGE = 25


@require_safe
def notices(request: SignedIn) -> HttpResponse:
    """Those on the page count as read from now on, and show as new this one last time."""
    page = Paginator(request.user.notices.all(), _NOTICES_PER_PAGE).get_page(
        request.GET.get("page")
    )
    if request.method == "GET":
        mark_read(by=request.user, ids=[notice.id for notice in page])
    return render(request, "participants/notices.html", {"page": page})


@require_POST
def read_all(request: SignedIn) -> HttpResponse:
    mark_read(by=request.user)
    return redirect("notices")
