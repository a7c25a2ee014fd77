"""Firms, which staff and administrators keep, and people, which administrators alone do."""

from tests.access.audience import ADMINISTRATOR, OFFICERS, STAFF
from tests.access.expectation import API, delete, get, patch, post

KEEPERS = STAFF | ADMINISTRATOR
FIRM_PAGE, FIRM = "firms/<firm_id>/", API + "firms/<code>/"
PERSON_PAGE, PERSON = "people/<person_id>/", API + "people/<number>/"
NEW_FIRM, REASON = {"code": "0100", "name": "A new firm"}, {"reason": "The board decided."}
DETAILS = {
    "name": "A",
    "email": "a@example.test",
    "role": "observer",
    "firm": "0056",
    "language": "en",
}

ROUTES = [
    get("firms/", OFFICERS),
    get("firms/new/", KEEPERS),
    post("firms/new/", KEEPERS, NEW_FIRM),
    get(FIRM_PAGE, OFFICERS),
    post(FIRM_PAGE + "change/", KEEPERS, {"name": "Renamed"}),
    post(FIRM_PAGE + "suspend/", KEEPERS, REASON),
    post(FIRM_PAGE + "reinstate/", KEEPERS, REASON, firm_id=lambda s: s.suspended_firm.id),
    post(FIRM_PAGE + "accounts/", KEEPERS, {"account": "NEW"}),
    post(FIRM_PAGE + "accounts/remove/", KEEPERS, {"account": "SPARE"}),
    get(API + "groups/", OFFICERS),
    get(API + "firms/", OFFICERS),
    post(API + "firms/", KEEPERS, NEW_FIRM),
    get(FIRM, OFFICERS),
    patch(FIRM, KEEPERS, {"name": "Renamed"}),
    post(FIRM + "suspend/", KEEPERS, REASON),
    post(FIRM + "reinstate/", KEEPERS, REASON, code=lambda s: s.suspended_firm.code),
    post(FIRM + "accounts/", KEEPERS, {"account": "NEW"}),
    delete(FIRM + "accounts/<account>/", KEEPERS),
    get("people/", OFFICERS),
    get("people/new/", ADMINISTRATOR),
    post("people/new/", ADMINISTRATOR, DETAILS),
    get(PERSON_PAGE, OFFICERS),
    post(PERSON_PAGE + "change/", ADMINISTRATOR, DETAILS),
    post(PERSON_PAGE + "invite/", ADMINISTRATOR),
    post(PERSON_PAGE + "reset-second-factor/", ADMINISTRATOR),
    post(PERSON_PAGE + "deactivate/", ADMINISTRATOR),
    post(PERSON_PAGE + "unlock/", KEEPERS, stores=False),  # they are not locked out
    get(API + "people/", OFFICERS),
    post(API + "people/", ADMINISTRATOR, DETAILS),
    get(PERSON, OFFICERS),
    patch(PERSON, ADMINISTRATOR, DETAILS),
    post(PERSON + "invite/", ADMINISTRATOR),
    post(PERSON + "reset-second-factor/", ADMINISTRATOR),
    post(PERSON + "deactivate/", ADMINISTRATOR),
    post(PERSON + "unlock/", KEEPERS, stores=False),
]
