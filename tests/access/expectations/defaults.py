"""Defaults and the steps that take two people. Administrators see nothing of them."""

from datetime import timedelta

from journal import clock
from sheets.dates import JST
from tests.access.audience import (
    ADMINISTRATOR,
    CANCELLED,
    HOUSE,
    OFFICERS,
    SIGNED_IN,
    STAFF,
    TALLIED,
)
from tests.access.expectation import API, get, patch, post

PAGE, DEFAULT, PROPOSAL = "defaults/<code>/", API + "defaults/<code>/", "proposals/<number>/"
ADVICE, DECLARATION = {"advice": "Agreed."}, {"firm": "0098", "reason": "It missed a call."}
NO_ROUND_RUNNING = STAFF.when(CANCELLED, TALLIED)
SETTINGS = {
    "first_opens": "09:00",
    "first_closes": "11:30",
    "second_opens": "09:00",
    "second_closes": "12:00",
    "tick": "0.001",
    "bids_per_lot": 10,
    "band_per_100": "2",
    "resume_minutes": 10,
    "reminder_minutes": 10,
    "hold_after_seconds": 60,
    "stale_after_days": 1,
}


def idle(scene):
    return scene.idle_default.code


def announcement(scene):
    now = clock.now().astimezone(JST)
    hours = {"opens_at": f"{now:%F %R}", "closes_at": f"{now + timedelta(hours=1):%F %R}"}
    return ADVICE | hours | {f"lot:{line}": "ALL" for line in scene.story.issues}


ROUTES = [
    get("defaults/", HOUSE),
    get("defaults/new/", STAFF),
    post("defaults/new/", STAFF, DECLARATION | {"is_drill": "drill"}),
    get(PAGE, HOUSE),
    get(PAGE + "<name>.<form>", HOUSE, name="portfolio"),
    get(PAGE + "<name>.<form>", HOUSE, name="instructions"),
    get(PAGE + "announce/<number>/", STAFF, number=2, stage=2),
    post(PAGE + "announce/<number>/", STAFF, announcement, code=idle, number=1),
    get(PAGE + "end/", STAFF, stage=2),
    post(PAGE + "end/", NO_ROUND_RUNNING, ADVICE),
    get("proposals/", STAFF),
    get(PROPOSAL, HOUSE, number=lambda s: s.second.round.proposals.earliest("id").id),
    post(PROPOSAL, STAFF, {"verdict": "approve"}),
    get("settings/", OFFICERS),
    post("settings/", STAFF | ADMINISTRATOR, SETTINGS),
    get(API + "defaults/", SIGNED_IN),  # empty outside the house
    post(API + "defaults/", STAFF, DECLARATION | {"is_drill": True}),
    get(DEFAULT, HOUSE),
    get(DEFAULT + "lines/", HOUSE),
    get(DEFAULT + "trades/", HOUSE),
    get(DEFAULT + "portfolio.<form>", HOUSE),
    get(DEFAULT + "instructions.<form>", HOUSE),
    post(DEFAULT + "checklist/", HOUSE, {"stage": 2}, stores=False),
    post(DEFAULT + "proposals/announce/", STAFF, ADVICE | {"stage": 1}, code=idle),
    post(DEFAULT + "proposals/end/", NO_ROUND_RUNNING, ADVICE),
    get(API + "proposals/", SIGNED_IN),  # empty outside the house
    get(API + PROPOSAL, HOUSE),
    post(API + PROPOSAL + "approve/", STAFF),
    post(API + PROPOSAL + "reject/", STAFF),
    get(API + "rule-settings/", OFFICERS),
    patch(API + "rule-settings/", STAFF | ADMINISTRATOR, SETTINGS),
]
