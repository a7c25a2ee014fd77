from django.http import HttpResponse
from django.views.decorators.http import require_GET

from auctions.bundles import files
from auctions.views.finding import find_default
from participants.roles import SignedIn


@require_GET
def bundle(request: SignedIn, code: str) -> HttpResponse:
    return files.bundle_file(request.user, find_default(request, code))


@require_GET
def public_keys(request: SignedIn) -> HttpResponse:
    return files.public_keys_file()
