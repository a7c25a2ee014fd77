"""Trades outside a round, tear-ups and costs. A firm sees only its own trades."""

from tests.access.audience import DEFAULTER, HOUSE, INVITED, OWN_FIRM, SIGNED_IN, STAFF
from tests.access.expectation import API, get, post
from tests.access.scene import LEFT_OVER, MATURING

DEFAULT = "defaults/<code>/"
LINE, API_LINE = DEFAULT + "leftovers/<line_code>/", API + DEFAULT + "lines/<line_code>/"
ADVICE, NOTE = {"advice": "Agreed."}, {"note": "Invoice 7."}
TRADE = ADVICE | {
    "counterparty": "An outside dealer",
    "face": "50000",
    "amount_per_100": "-99",
    "seen_open_face": "100000",
}
COST = NOTE | {"kind": "fee", "amount_yen": "1000", "seen_count": 1}
OF = {"code": lambda scene: scene.with_leftovers.code, "stage": 2}
OPEN, ENDING = OF | {"line_code": LEFT_OVER}, OF | {"line_code": MATURING}

ROUTES = [
    get(DEFAULT + "leftovers/", HOUSE, **OF),
    get(LINE + "trade/", STAFF, **OPEN),
    post(LINE + "trade/", STAFF, TRADE, **OPEN),
    get(LINE + "tear-up/", STAFF, **OPEN),
    post(LINE + "tear-up/", STAFF, ADVICE, **OPEN),
    get(LINE + "redeem/", STAFF, **ENDING),
    post(LINE + "redeem/", STAFF, ADVICE, **ENDING),
    get(DEFAULT + "costs/", HOUSE, **OF),
    post(DEFAULT + "costs/", STAFF, COST, **OF),
    get(DEFAULT + "costs/<number>/reverse/", STAFF, number=1, **OF),
    post(DEFAULT + "costs/<number>/reverse/", STAFF, NOTE, number=1, **OF),
    get("trades/", INVITED | DEFAULTER),
    get("trades/<code>/instructions.<form>", OWN_FIRM, form="csv", **OF),
    post(API_LINE + "trades/", STAFF, TRADE | {"kind": "market"}, **OPEN),
    get(API_LINE + "tear-up/", HOUSE, **OPEN),
    post(API_LINE + "tear-up/", STAFF, ADVICE, **OPEN),
    get(API_LINE + "redemption/", HOUSE, **ENDING),
    post(API_LINE + "redemption/", STAFF, ADVICE, **ENDING),
    get(API + DEFAULT + "costs/", HOUSE, **OF),
    post(API + DEFAULT + "costs/", STAFF, COST, **OF),
    post(API + DEFAULT + "costs/<number>/reverse/", STAFF, NOTE, number=1, **OF),
    get(API + "trades/", SIGNED_IN),  # a firm's own, and none for an administrator
    get(API + "trades/<code>/instructions.<form>", OWN_FIRM | HOUSE, form="csv", **OF),
]
