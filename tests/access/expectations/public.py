"""What needs no sign-in, and holds nothing of a default."""

from tests.access.audience import ANYONE, NOBODY
from tests.access.expectation import API, get, post

ROUTES = [
    get("healthz", ANYONE),
    post("language/", ANYONE, {"language": "ja"}, stores=False),
    get(API + "schema/", ANYONE),
    get(API + "docs/", ANYONE),
    get(API + "public-keys/", ANYONE),
    get(API, NOBODY),  # whatever matches no other route
]
