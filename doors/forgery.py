from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """In place of Django's page for a failed CSRF check, whose inline styles are not allowed."""
    words = _("The page had gone stale, or cookies are blocked. Go back, reload it and try again.")
    return render(request, "refused.html", {"problems": [words]}, status=403)
