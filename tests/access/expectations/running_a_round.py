"""What the house does in a round. Staff act, and auditors read."""

from datetime import timedelta

from journal import clock
from sheets.dates import JST
from tests.access.audience import HELD, HOUSE, NOBODY, OPEN, STAFF, TALLIED
from tests.access.expectation import API, get, post
from tests.access.expectations.bidding import CALL, ID, LOTS, PAGE, ROUND

CHANGE, CALLS = PAGE + "change/<name>/", "telephoned-bids/<number>/"
ADVICE, REASON = {"advice": "Agreed."}, {"reason": "A line is down."}


def later(scene):
    return (clock.now() + timedelta(hours=2)).astimezone(JST).replace(microsecond=0)


def untaken(scene):
    return scene.second.untaken_call.id


ROUTES = [
    get(PAGE + "turnout/", HOUSE),
    get(ROUND + "turnout/", HOUSE),
    get(ROUND + "reserves/", HOUSE),
    # Changing a running round
    get(CHANGE, STAFF, name="extend", stage=2),
    post(
        CHANGE,
        STAFF.when(OPEN),
        lambda s: REASON | {"closes_at": f"{later(s):%F %R}"},
        name="extend",
    ),
    post(CHANGE, STAFF.when(HELD), REASON, name="release"),
    post(CHANGE, STAFF.when(OPEN, HELD), REASON | ADVICE, name="cancel"),
    post(
        ROUND + "extend/", STAFF.when(OPEN), lambda s: REASON | {"closes_at": later(s).isoformat()}
    ),
    post(ROUND + "suspend/", STAFF.when(OPEN), REASON),
    post(ROUND + "resume/", STAFF, REASON, code=lambda s: s.suspended_round.code),
    post(ROUND + "close-early/", STAFF.when(OPEN), REASON),
    post(ROUND + "release/", STAFF.when(HELD), REASON),
    post(ROUND + "proposals/cancel/", STAFF.when(OPEN, HELD), REASON | ADVICE),
    get(ROUND + "interventions/", HOUSE),
    get("interventions/<number>/advice/", STAFF),
    post("interventions/<number>/advice/", STAFF, ADVICE),
    post(API + "interventions/<number>/advice/", STAFF, ADVICE),
    # After the tally
    get(PAGE + "lots/<lot_code>/", HOUSE.when(TALLIED)),
    post(PAGE + "decide/", STAFF.when(TALLIED), ADVICE | {"lot": "ALL"}, stage=1),
    get(ROUND + "contests/", HOUSE.when(TALLIED), stage=1),
    post(ROUND + "proposals/confirm/", STAFF.when(TALLIED), ADVICE | {"lots": ["ALL"]}, stage=1),
    post(ROUND + "pass-on/", STAFF.when(TALLIED), ADVICE | {"lots": ["ALL"]}, stage=1),
    get(ROUND + "demand/", HOUSE.when(TALLIED), stage=2),
    get(ROUND + "lots/<lot>/turns/", HOUSE.when(TALLIED), stage=2),
    # Telephoned bids. Unless a line names another, it is one that this member of staff checks.
    get(PAGE + "telephone/", STAFF),
    get(CALLS, STAFF),
    get(CALLS, STAFF, number=lambda s: s.others_call.id),
    post(CALLS, STAFF.when(OPEN), {"verdict": "submit"}),
    get(ROUND + "telephoned-bids/", HOUSE),
    post(ROUND + "telephoned-bids/", STAFF.when(OPEN), {"id": ID, **CALL, **LOTS}),
    get(API + CALLS, NOBODY, number=lambda s: s.others_call.id),
    get(API + CALLS, STAFF),
    post(API + CALLS + "take/", STAFF, number=untaken),
    post(API + CALLS + "confirm/", STAFF.when(OPEN)),
    post(API + CALLS + "reject/", STAFF),
]
