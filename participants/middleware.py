from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation

from doors.middleware import Handler
from participants.models import Person


def own_language(get_response: Handler) -> Handler:
    """Show people their own language, unless one has been chosen in this browser."""

    def middleware(request: HttpRequest) -> HttpResponse:
        is_chosen = settings.LANGUAGE_COOKIE_NAME in request.COOKIES
        if not is_chosen and isinstance(request.user, Person):
            translation.activate(request.user.language)
            request.LANGUAGE_CODE = request.user.language
        return get_response(request)

    return middleware
