from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from doors.wording import sentence, status_of
from sheets.faults import Refused

Handler = Callable[[HttpRequest], HttpResponse]


def never_stored(get_response: Handler) -> Handler:
    """Keep bids and portfolios out of every cache, the browser's included."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Cache-Control", "private, no-store")
        return response

    return middleware


class RefusalPages(MiddlewareMixin):
    """Explain a refusal that no form has shown."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refused):
            return None
        context = {"problems": [sentence(fault) for fault in error.faults]}
        return render(request, "refused.html", context, status=status_of(error))
