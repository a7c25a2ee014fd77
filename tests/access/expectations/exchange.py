"""Only staff try a line on the market's orders."""

from base64 import b64encode

from tests.access.audience import STAFF
from tests.access.expectation import API, get, post
from tests.auctions.story import SOLD

EXCHANGE = "defaults/<code>/exchange/"
ORDERS = b"order,participant,side,price,face,time\nA,X,buy,99.50,100000000,12:00:00\n"
TRIAL = {"line": SOLD, "file": ORDERS}
SEEN = {"seen_open_face": "12000000000", "seen_cash_yen": "-99500000", "advice": "Agreed."}
CARRIED = {"line": SOLD, "content": b64encode(ORDERS).decode()}


def idle(scene):
    return scene.idle_default.code


ROUTES = [
    get(EXCHANGE, STAFF, stage=2),
    post(EXCHANGE, STAFF, TRIAL, stores=False, code=idle),
    post(EXCHANGE + "execute/", STAFF, CARRIED | SEEN, code=idle),
    get("exchange/orders.<form>", STAFF, form="csv"),
    post(API + EXCHANGE + "trial/", STAFF, TRIAL, stores=False, code=idle),
    post(API + EXCHANGE + "execute/", STAFF, TRIAL | SEEN, code=idle),
]
