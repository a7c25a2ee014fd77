"""The API's description of itself. It holds no data, so it needs no sign-in."""

from functools import cache

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from drf_spectacular.utils import extend_schema
from rest_framework.permissions import AllowAny
from rest_framework.request import Request

from doors.api import Route


@extend_schema(exclude=True)
class Schema(Route):
    permission_classes = [AllowAny]

    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(_schema(), content_type="application/json")


@extend_schema(exclude=True)
class Docs(Route):
    permission_classes = [AllowAny]

    def get(self, request: Request) -> HttpResponse:
        return render(request._request, "api/docs.html")


@cache
def _schema() -> bytes:
    """Made once, so that strangers cannot keep the server busy making it."""
    with translation.override("en"):
        schema = SchemaGenerator().get_schema(public=True)
        return bytes(OpenApiJsonRenderer().render(schema, renderer_context={}))


urlpatterns = [
    path("schema/", Schema.as_view(), name="schema"),
    path("docs/", Docs.as_view(), name="docs"),
]
