"""Rate limits. Each firm has an allowance for each kind of request, and none draws on another."""

from enum import StrEnum
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext as _
from rest_framework.exceptions import Throttled
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from doors import counters
from participants.models import Person, Role


class Allowance(StrEnum):
    POLLING = "polling"
    READING = "reading"
    WRITING = "writing"
    BIDDING = "bidding"


def is_poll(request: HttpRequest) -> bool:
    """Whether a page sent it by itself, with nobody at the keyboard."""
    return request.method == "GET" and "HX-Request" in request.headers


def seconds_to_wait(request: HttpRequest, *, takes_bids: bool = False) -> int:
    """Count the request. Zero if it may go ahead."""
    person = request.user
    if not isinstance(person, Person):
        return 0
    if request.method in SAFE_METHODS:
        kind = Allowance.POLLING if is_poll(request) else Allowance.READING
    elif takes_bids and person.role != Role.OBSERVER:
        kind = Allowance.BIDDING
    else:
        kind = Allowance.WRITING
    holder = f"firm:{person.firm_id}" if person.firm_id else f"person:{person.id}"
    return counters.seconds_to_wait(
        f"{kind}:{holder}",
        most=settings.RATE_LIMITS[kind],
        window_seconds=settings.RATE_WINDOW_SECONDS,
    )


def explain(seconds: int) -> str:
    words = _("There have been too many requests. Wait %(seconds)s s, and send this one again.")
    return words % {"seconds": seconds}


class Throttle(BaseThrottle):
    """For the API. A route that sets `takes_bids` draws on the allowance for bidding."""

    def allow_request(self, request: Request, view: Any) -> bool:
        takes_bids = getattr(view, "takes_bids", False)
        if seconds := seconds_to_wait(request._request, takes_bids=takes_bids):
            refusal = Throttled(detail=explain(seconds), code="rate_limited")
            refusal.wait = seconds  # type: ignore[attr-defined]
            raise refusal
        return True
