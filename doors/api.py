"""What every API route shares: one shape for errors, and one way of paging."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.utils.translation import gettext as _
from rest_framework import exceptions, pagination, views
from rest_framework.response import Response

from doors.wording import message, status_of
from sheets.faults import Fault, Refused

_PLACES = ("field", "lot", "sheet", "row", "column")


class Pages(pagination.PageNumberPagination):
    page_size = 500
    page_size_query_param = "page_size"
    max_page_size = 5000


def error_of(fault: Fault) -> dict[str, Any]:
    places = {name: value for name in _PLACES if (value := getattr(fault, name)) is not None}
    return {"code": fault.code, "message": message(fault), **places}


def answer_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refused):
        return Response({"errors": [error_of(each) for each in error.faults]}, status_of(error))
    if isinstance(error, RequestDataTooBig):
        too_large = {"code": "request_too_large", "message": _("The request is too large.")}
        return Response({"errors": [too_large]}, 413)
    if response := views.exception_handler(error, context):
        is_invalid = isinstance(error, exceptions.ValidationError)
        details = response.data if is_invalid else response.data["detail"]
        response.data = {"errors": list(_flatten(details, ()))}
    return response


def _flatten(detail: Any, path: tuple[str, ...]) -> Iterator[dict[str, str]]:
    if isinstance(detail, dict):
        for name, each in detail.items():
            yield from _flatten(each, path if name == "non_field_errors" else (*path, str(name)))
    elif isinstance(detail, list):
        for index, each in enumerate(detail):
            yield from _flatten(each, path if isinstance(each, str) else (*path, str(index)))
    else:
        field = {"field": ".".join(path)} if path else {}
        yield {"code": getattr(detail, "code", None) or "invalid", "message": str(detail), **field}
