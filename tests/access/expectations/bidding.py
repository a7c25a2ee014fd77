"""What a firm does in a round. The defaulter is not invited, and an observer only reads."""

from tests.access.audience import (
    ANYONE,
    BIDDERS,
    DEFAULTER,
    HOUSE,
    INVITED,
    OPEN,
    SIGNED_IN,
    STAFF,
    TALLIED,
    UNSEALED,
)
from tests.access.expectation import API, get, post
from tests.auctions.story import BOUGHT, SOLD

PAGE, ROUND = "rounds/<code>/", API + "rounds/<code>/"
ID = "0f8c1a52-7d3e-4b69-a0c4-5e2f9b7d1c38"
LOTS = {"lots": {SOLD: [{"amount_per_100": "-99.5", "face": "1000000000"}]}}
SHEET = f"lot,amount_per_100,face\n{SOLD},-99.5,1000000000\n".encode()
CALL = {"firm": "0012", "caller": "The dealer"}  # staff use the desk for telephoned bids
ROW = {"lot": SOLD, "amount": "-99.5", "price": "", "rate": "", "face": "1000000000"}
DESK = {"id": ID, "seen": 1, **CALL, **ROW}
TYPISTS, ALL_IN_IT = BIDDERS | STAFF, INVITED | HOUSE

ROUTES = [
    get("rounds/", INVITED | DEFAULTER),
    get(PAGE, ALL_IN_IT),
    get(PAGE + "status/", ALL_IN_IT),
    get(PAGE + "<name>.<form>", ALL_IN_IT, name="lots"),
    get(PAGE + "<name>.<form>", INVITED, name="bid-sheet"),
    get(PAGE + "<name>.<form>", ALL_IN_IT, name="awards"),
    get(PAGE + "<name>.<form>", ALL_IN_IT, name="instructions"),
    post(PAGE + "undertake/", BIDDERS, stores=False),  # they have already
    post(PAGE + "preview/", TYPISTS, DESK, stores=False),
    post(PAGE + "edit/", TYPISTS, DESK, stores=False),
    post(PAGE + "catch-up/", TYPISTS, DESK, stores=False),
    post(PAGE + "upload/", TYPISTS, DESK | {"sheet": SHEET}, stores=False),
    post(PAGE + "review/", TYPISTS, DESK, stores=False),
    post(PAGE + "margin/", BIDDERS, DESK, stores=False),
    post(PAGE + "submit/", TYPISTS.when(OPEN), DESK | {"lot": BOUGHT, "amount": "99.2"}),
    # Reloading one of the desk's steps only redirects to the round.
    *(
        get(f"{PAGE}{step}/", ANYONE, stage=2)
        for step in ("edit", "catch-up", "upload", "review", "submit")
    ),
    get(PAGE + "receipts/", INVITED),
    get(PAGE + "receipts/<position>/", INVITED),
    get(PAGE + "receipts/<position>.json", INVITED),
    get(PAGE + "confirmation/", INVITED),
    get(API + "rounds/", SIGNED_IN),  # each gets only the rounds that they may see
    get(ROUND, ALL_IN_IT),
    post(ROUND + "undertaking/", BIDDERS, stores=False),
    get(ROUND + "lots/", ALL_IN_IT),
    get(ROUND + "lots.<form>", ALL_IN_IT),
    get(ROUND + "bid-sheet.<form>", INVITED),
    post(ROUND + "bid-sheet/", BIDDERS, {"file": SHEET}, stores=False),
    post(ROUND + "review/", BIDDERS, LOTS, stores=False),
    post(ROUND + "submissions/", BIDDERS.when(OPEN), {"id": ID, **LOTS}),
    get(ROUND + "submissions/", INVITED | UNSEALED),
    get(ROUND + "submissions/<position>/", INVITED),
    get(ROUND + "bids/", INVITED),
    get(ROUND + "results/", ALL_IN_IT.when(TALLIED)),
    get(ROUND + "draw/", ALL_IN_IT.when(TALLIED)),
    get(ROUND + "awards/", ALL_IN_IT),
    get(ROUND + "awards.<form>", ALL_IN_IT),
    get(ROUND + "trades/", ALL_IN_IT),
    get(ROUND + "instructions.<form>", ALL_IN_IT),
]
