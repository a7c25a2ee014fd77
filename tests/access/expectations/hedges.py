"""A default's futures. Firms and administrators see nothing of them."""

from datetime import timedelta
from functools import partial
from uuid import uuid4

from tests.access.audience import ADMINISTRATOR, HOUSE, OFFICERS, STAFF
from tests.access.expectation import API, get, patch, post

HEDGE, REASON = "defaults/<code>/hedge/", {"reason": "A slip."}
TERMS = {
    "morning_opens": "08:45",
    "morning_closes": "11:00",
    "afternoon_opens": "12:30",
    "afternoon_closes": "15:00",
    "evening_opens": "15:30",
    "evening_closes": "18:00",
    "limit": "2",
    "widened_limit": "3",
    "contract_bpv_yen": "90000",
}


def hedged(scene):
    return scene.fill.default.code


def fill(scene, key="id"):
    at = scene.fill.traded_at.isoformat()
    return {key: str(uuid4()), "side": "buy", "contracts": 1, "price": "140", "traded_at": at}


def price(scene):
    return {"trading_day": str(scene.fill.trading_day), "price": "140.5"}


def halt(scene):
    return {"reached_at": (scene.fill.traded_at + timedelta(minutes=1)).isoformat()}


def fill_number(scene):
    return scene.fill.id


def halt_number(scene):
    return scene.halt.id


REVERSE = HEDGE + "<name>/<number>/reverse/"
ROUTES = [
    get(HEDGE, HOUSE, code=hedged, stage=2),
    post(HEDGE + "<name>/", STAFF, partial(fill, key="uuid"), code=hedged, name="fill"),
    get(REVERSE, STAFF, code=hedged, name="halt", number=halt_number, stage=2),
    post(REVERSE, STAFF, REASON, code=hedged, name="fill", number=fill_number),
    get("settings/futures/", OFFICERS),
    post("settings/futures/", STAFF | ADMINISTRATOR, TERMS),
    *(
        get(API + HEDGE + rest, HOUSE, code=hedged, stage=2)
        for rest in ("", "variation/", "fills/", "halts/", "prices/")
    ),
    post(API + HEDGE + "fills/", STAFF, fill, code=hedged),
    post(API + HEDGE + "halts/", STAFF, halt, code=hedged),
    post(API + HEDGE + "prices/", STAFF, price, code=hedged),
    post(API + HEDGE + "fills/<number>/reverse/", STAFF, REASON, code=hedged, number=fill_number),
    post(API + HEDGE + "halts/<number>/reverse/", STAFF, REASON, code=hedged, number=halt_number),
    get(API + "futures-settings/", OFFICERS),
    patch(API + "futures-settings/", STAFF | ADMINISTRATOR, TERMS),
]
