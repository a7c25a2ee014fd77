"""The loss is the house's to see. A statement exists once its default has ended."""

from tests.access.audience import DEFAULTER, ENDED, HOUSE, INVITED, SIGNED_IN, TALLIED
from tests.access.expectation import API, get

STATEMENT = "statements/<code>/<firm>/"
# The scene's defaults are drills, in which the estate's statement is kept from the defaulter.
OF_THE_ESTATE = {"code": lambda scene: scene.second.round.default.code, "firm": "0098"}

ROUTES = [
    get("defaults/<code>/loss/", HOUSE, stage=2),
    get("statements/", HOUSE | INVITED | DEFAULTER),
    get(STATEMENT, HOUSE.when(ENDED), **OF_THE_ESTATE),
    get(API + "defaults/<code>/loss/", HOUSE, stage=2),
    get(API + "defaults/<code>/loss/lines/", HOUSE, stage=2),
    get(API + "rounds/<code>/loss-if-confirmed/", HOUSE.when(TALLIED), stage=1),
    get(API + "statements/", SIGNED_IN),  # empty for an administrator
    get(API + STATEMENT, HOUSE.when(ENDED), **OF_THE_ESTATE),
]
