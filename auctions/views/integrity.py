from datetime import timedelta

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from auctions.integrity import checking
from auctions.integrity.findings import Problem
from auctions.models import IntegrityCheck
from journal import clock
from participants.roles import HOUSE_READERS, SignedIn, only

_CHECKS_PER_PAGE = 30
_OVERDUE_AFTER = timedelta(hours=25)


@require_http_methods(["GET", "POST"])
@only(*HOUSE_READERS)
def show(request: SignedIn) -> HttpResponse:
    if request.method == "POST":
        checking.ask(by=request.user)
        messages.success(request, _("The check will start within seconds. Reload for its outcome."))
        return redirect("integrity")
    checks = IntegrityCheck.objects.select_related("asked_by")
    finished = checks.exclude(finished_at=None)
    context = {
        "latest": finished.first(),
        "is_overdue": not finished.filter(finished_at__gt=clock.now() - _OVERDUE_AFTER).exists(),
        "page": Paginator(checks, _CHECKS_PER_PAGE).get_page(request.GET.get("page")),
        "problems": Problem.choices,
    }
    return render(request, "auctions/integrity/checks.html", context)
