"""What the runs found. The paths name the bidder's firm, so a rival finds nothing there."""

from tests.access.audience import DEFAULTER, HOUSE, INVITED, OWN_FIRM, STAFF
from tests.access.expectation import API, get, post

READERS, OWN = HOUSE | INVITED | DEFAULTER, HOUSE | OWN_FIRM
FIRM, RUN = "margin/firms/<code>/", "margin/runs/<run_id>/"
ACCOUNT = RUN + "accounts/<account>/"
NAMED = {"code": "0012", "account": "0012-1", "run_id": lambda scene: scene.margin_run.id}
OVERRIDE = {"requirement_yen": "0", "reason": "A merger."}


def correction(scene):
    return {"day": str(scene.margin_run.day), "number": 1, "reason": "A wrong price."}


ROUTES = [
    get("margin/", READERS),
    get("margin/requirements.<form>", READERS, form="csv"),
    get(FIRM, OWN, **NAMED),
    get(FIRM + "history.<form>", OWN, form="csv", **NAMED),
    get(FIRM + "override/", STAFF, **NAMED),
    post(FIRM + "override/", STAFF, OVERRIDE, **NAMED),
    get("margin/fund/", HOUSE),
    get("margin/runs/", HOUSE),
    get("margin/runs/new/", STAFF),
    post("margin/runs/new/", STAFF, correction),
    *(get(RUN + page, HOUSE, **NAMED) for page in ("", "reproduction/", "fund/")),
    get(RUN + "fund/<code>/", OWN, **NAMED),
    get(RUN + "firms/<code>/", OWN, **NAMED),
    get(ACCOUNT, OWN, **NAMED),
    get(ACCOUNT + "issues.<form>", OWN, form="csv", **NAMED),
    get(API + "margin/requirements/", READERS),
    get(API + "margin/requirements.<form>", READERS, form="csv"),
    get(API + FIRM + "history/", OWN, **NAMED),
    get(API + FIRM + "history.<form>", OWN, form="csv", **NAMED),
    get(API + FIRM + "overrides/", OWN, **NAMED),
    post(API + FIRM + "overrides/", STAFF, OVERRIDE, **NAMED),
    get(API + "margin/runs/", HOUSE),
    post(API + "margin/runs/", STAFF, correction),
    *(get(API + RUN + page, HOUSE, **NAMED) for page in ("", "reproduction/", "fund/")),
    get(API + RUN + "fund/<code>/", OWN, **NAMED),
    get(API + RUN + "net-worth/", READERS, **NAMED),  # each gets only its own
    get(API + RUN + "accounts/", READERS, **NAMED),
    get(API + ACCOUNT, OWN, **NAMED),
    get(API + ACCOUNT + "issues.<form>", OWN, form="csv", **NAMED),
]
