"""Loading files, and the issues that they hold."""

from tests.access.audience import HOUSE, STAFF
from tests.access.expectation import API, get, post

FILE = {"kind": "prices", "file": b"issue,date,price\n"}

ROUTES = [
    get("loads/", HOUSE),
    post("loads/", STAFF, FILE),
    get("loads/<load_id>/", HOUSE),
    get("loads/templates/<kind>.<form>", HOUSE, form="csv"),
    get(API + "loads/", HOUSE),
    post(API + "loads/", STAFF, FILE),
    get(API + "loads/<number>/", HOUSE),
    get(API + "loads/holdings/", HOUSE),
    get(API + "loads/templates/<kind>.<form>", HOUSE, form="csv"),
    get(API + "issues/", HOUSE),
    get(API + "issues/<name>/", HOUSE),
]
