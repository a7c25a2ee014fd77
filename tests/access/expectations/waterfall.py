"""The waterfall, the default period and a default's backing."""

from tests.access.audience import DEFAULTER, HOUSE, INVITED, STAFF
from tests.access.expectation import API, get, patch, post
from tests.margin.waterfall.forms import USUAL_FORM

READERS = HOUSE | INVITED | DEFAULTER

ROUTES = [
    get("margin/waterfall/", READERS),
    get("margin/waterfall/edit/", STAFF),
    post("margin/waterfall/edit/", STAFF, USUAL_FORM | {"period_days": "31"}),
    get(API + "margin/waterfall/", READERS),
    patch(API + "margin/waterfall/", STAFF, {"period_days": 31}),
    get(API + "margin/period/", READERS),
    get(API + "margin/backings/<code>/", HOUSE, code="D1"),
]
