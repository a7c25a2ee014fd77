"""Audit bundles and integrity checks."""

from tests.access.audience import HOUSE, SIGNED_IN
from tests.access.expectation import API, get, post

ROUTES = [
    get("defaults/<code>/audit.json", HOUSE),
    get(API + "defaults/<code>/audit.json", HOUSE),
    get("public-key.pem", SIGNED_IN),
    get("integrity/", HOUSE),
    post("integrity/", HOUSE),
    get(API + "integrity-checks/", HOUSE),
    post(API + "integrity-checks/", HOUSE),
]
