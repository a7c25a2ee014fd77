"""What the scene hides, and who may find it when."""

from dataclasses import dataclass

from auctions.offer import lots_of
from tests.access import scene as planted
from tests.access.audience import (
    AUDITOR,
    ENDED,
    HOUSE,
    INVITED,
    NOBODY,
    OWN_FIRM,
    STAFF,
    TALLIED,
    UNSEALED,
    Audience,
)
from tests.access.spellings import figures_in, of_amount, of_bid, of_yen, plain
from tests.auctions.story import BOUGHT, SMALL, SOLD


@dataclass(frozen=True)
class Secret:
    name: str
    spellings: set
    shown_to: Audience  # each of these must find it somewhere, which proves the search
    also_allowed: Audience = NOBODY


def secrets_of(scene):
    lines = {code: lot.line for code, lot in lots_of(scene.second.round).items()}
    of_the_firm, drawn = OWN_FIRM | UNSEALED, (INVITED | HOUSE).when(TALLIED)
    secrets = [
        Secret("the first-stage bid", of_yen(planted.WHOLE_YEN), of_the_firm),
        Secret("the replaced bid", of_bid(planted.REPLACED, lines[SOLD]), of_the_firm),
        Secret("the winning bid", of_bid(planted.WINNING, lines[SOLD]), of_the_firm),
        Secret("the losing bid", of_bid(planted.LOSING, lines[SOLD]), of_the_firm),
        Secret(
            "a bid that others took by telephone",
            of_bid(planted.TELEPHONED, lines[SMALL]),
            of_the_firm,
        ),
        Secret("a call being checked", of_bid(planted.BEING_CHECKED, lines[BOUGHT]), STAFF),
        Secret("the first-stage reserve", of_yen(planted.RESERVE_YEN), HOUSE),
        Secret("the second-stage reserve", of_amount(planted.RESERVE, lines[SOLD]), HOUSE),
    ]
    for auction in scene.auctions.values():
        round = auction.round
        secrets.append(Secret(f"{round.code}'s secret", {round.secret}, drawn, AUDITOR.when(ENDED)))
        for sent in auction.sent:
            name = f"submission {sent.position} to {round.code}"
            in_the_seed = NOBODY if sent.caller else drawn
            secrets += [
                Secret(f"the id of {name}", {plain(sent.uuid)}, of_the_firm),
                Secret(f"the digest of {name}", {sent.digest}, of_the_firm | in_the_seed),
            ]
    return secrets


def found_in(text, secrets):
    figures = figures_in(text)
    return [secret for secret in secrets if secret.spellings & figures]


def sightings(visits, secrets):
    return [(visit, secret) for visit in visits for secret in found_in(visit.text, secrets)]


def leaks_among(sightings):
    return [
        f"{visit} shows {secret.name}"
        for visit, secret in sightings
        if (visit.reader, visit.phase) not in secret.shown_to | secret.also_allowed
    ]
