"""The bundle and the public keys as files to save, the same from a page and from the API."""

from django.http import HttpResponse

from auctions.bundles.making import make_bundle
from auctions.models import Default
from doors.downloads import attachment
from journal import keys
from participants.models import Person


def bundle_file(by: Person, default: Default) -> HttpResponse:
    name = f"{'DRILL-' if default.is_drill else ''}{default.code}-audit.json"
    return attachment(name, make_bundle(by=by, default=default), "application/json")


def public_keys_file() -> HttpResponse:
    return attachment("public-key.pem", keys.public_keys_pem(), "application/x-pem-file")
