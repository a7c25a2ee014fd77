"""A default's audit bundle."""

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.request import Request

from auctions.api.routes import HouseRoute
from auctions.bundles.files import bundle_file


class BundleFile(HouseRoute):
    tag = "Audit"

    @extend_schema(
        operation_id="defaults_bundle_download",
        responses=OpenApiResponse(OpenApiTypes.OBJECT, "The bundle, as a file to save."),
    )
    def get(self, request: Request, code: str) -> HttpResponse:
        """Download a default's signed audit bundle, for `verify`.

        The download is recorded. Rounds that are sealed from the caller are withheld.
        """
        return bundle_file(self.person, self.default(code))
