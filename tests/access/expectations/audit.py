"""The house's record of a default, and a firm's check of its own bids."""

import json

from auctions.receipts import receipt
from tests.access.audience import HOUSE, INVITED, TALLIED
from tests.access.expectation import API, get, post

DEFAULT, ROUND = "defaults/<code>/", "rounds/<code>/"


def kept_receipt(scene):
    """The reader's own. Whoever has none sends the rival's, which holds nothing planted."""
    sent = scene.second.round.submissions
    own = scene.reader and sent.filter(firm=scene.reader.firm_id).first()
    return {"file": json.dumps(receipt(own or sent.get(firm=scene.cast.rival_firm))).encode()}


ROUTES = [
    get(DEFAULT + "timeline/", HOUSE),
    get(DEFAULT + "timeline.<form>", HOUSE, stage=2),
    get(DEFAULT + "bid-history/", HOUSE),
    get(DEFAULT + "bid-history.<form>", HOUSE, stage=2),
    get(DEFAULT + "report/", HOUSE),
    get(ROUND + "check/", INVITED),
    post(ROUND + "check/", INVITED, kept_receipt, stores=False),  # before a tally, it says to wait
    get(ROUND + "draw.json", INVITED.when(TALLIED)),
    get(API + DEFAULT + "timeline/", HOUSE),
    get(API + DEFAULT + "timeline.<form>", HOUSE, stage=1),
    get(API + DEFAULT + "bid-history/", HOUSE),
    get(API + DEFAULT + "bid-history.<form>", HOUSE, stage=1),
    get(API + DEFAULT + "report/", HOUSE),
    get(API + ROUND + "check/", INVITED.when(TALLIED)),
    post(API + ROUND + "check/receipt/", INVITED.when(TALLIED), kept_receipt, stores=False),
]
