"""A real default in which everything happens, on a clock that the test sets."""

import json
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from uuid import uuid4

import pytest

from auctions.bundles.making import make_bundle
from auctions.models import Stage
from auctions.plans import LotPlan
from auctions.receipts import receipt
from auctions.services import closing, intervening, proposing, telephoning, viewing
from auctions.services.bidding import Draft
from journal import clock, keys
from sheets.dates import JST
from sheets.faults import Conflict
from tests.auctions.story import ADVICE, BILLION, BOUGHT, SMALL, SOLD, Story, bid, fresh

COUPON = "10Y-1"
SEALED_AMOUNT = "-99.437"


@dataclass
class Saga:
    """R1 is a first stage, R2 is cancelled, and R3 is held and then awarded."""

    signing_key: object
    pem: bytes
    bundles: dict = field(default_factory=dict)
    receipts: dict = field(default_factory=dict)

    def document(self, name="final"):
        return json.loads(self.bundles[name])


class Clock:
    def __init__(self):
        self.set(9, 0)

    def set(self, hour, minute, second=0):
        self.at = datetime(2026, 6, 3, hour, minute, second, tzinfo=JST)
        return self.at

    def __call__(self):
        self.at += timedelta(milliseconds=1)
        return self.at


def play(cast):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clock, "now", time := Clock())
        return Player(cast, time).play()


class Player:
    def __init__(self, cast, time):
        self.cast, self.time, self.story = cast, time, Story(cast)
        self.saga = Saga(keys.signing_key(), keys.public_keys_pem())
        self.story.add_issue(COUPON, "98.06", days=3000, coupon=Decimal("2.4"))
        self.story.owe(cast.failing_firm, COUPON, 4 * BILLION, -3_950_000_000)
        self.default = self.story.declare()

    def play(self):
        self.first_stage()
        self.cancelled_round()
        self.second_stage()
        ending = proposing.propose_ending(by=self.cast.staff, default=self.default, advice=ADVICE)
        proposing.reject(by=self.cast.approver, proposal=ending)
        self.story.end(self.default)
        self.keep("for staff", self.cast.staff)
        self.keep("final")
        return self.saga

    def keep(self, name, reader=None):
        self.saga.bundles[name] = make_bundle(by=reader or self.cast.auditor, default=self.default)

    def submit(self, name, person, round, lots):
        self.saga.receipts[name] = receipt(self.story.submit(person, round, lots))

    def closing_at(self, hour, minute):
        return self.time.at.replace(hour=hour, minute=minute, second=0)

    def first_stage(self):
        cast, story = self.cast, self.story
        lots = [LotPlan("A", [BOUGHT, COUPON], -1_900_000_000), LotPlan("B", [SOLD, SMALL])]
        round = story.announce(
            self.default, Stage.FIRST, lots=lots, closes_at=self.closing_at(10, 0)
        )
        viewing.view_lots(by=cast.bidder, round=round, through="page")
        self.submit("confirmed", cast.bidder, round, {"A": -1_950_000_001, "B": -12_900_000_000})
        self.submit("outbid", cast.rival, round, {"A": -1_940_000_000})
        self.submit("voided", cast.third, round, {"A": -1_960_000_000})
        self.time.set(10, 0)
        closing.sweep()
        self.keep("undecided")
        story.declare(cast.third_firm)
        story.confirm(fresh(round), ["A"])
        story.pass_on(fresh(round), ["B"])

    def cancelled_round(self):
        round = self.story.announce(self.default, Stage.SECOND)
        self.submit("cancelled", self.cast.bidder, round, {SOLD: [bid(SEALED_AMOUNT, BILLION)]})
        self.keep("open")
        self.story.cancel(round)
        self.keep("cancelled")

    def second_stage(self):
        cast, staff = self.cast, {"by": self.cast.staff, "reason": "A line is down."}
        round = self.story.announce(self.default, Stage.SECOND, closes_at=self.closing_at(11, 0))
        first = {SOLD: [bid("-99.3", BILLION)], SMALL: [bid("-97.9", BILLION)]}
        self.submit("superseded", cast.bidder, round, first)
        self.time.set(10, 20)
        suspension = intervening.suspend(round=round, **staff)
        with pytest.raises(Conflict):
            self.submit("refused", cast.rival, round, first)
        self.time.set(10, 55)
        intervening.resume(round=round, **staff)
        intervening.record_advice(by=cast.staff, intervention=suspension, advice=ADVICE)
        intervening.extend(round=round, closes_at=self.closing_at(11, 30), **staff)
        self.time.set(11, 20)
        ladder = [bid("-99.52", 4 * BILLION), bid("-99.4", 6 * BILLION)]
        self.submit("standing", cast.bidder, round, {SOLD: ladder, SMALL: []})
        self.submit("tied", cast.rival, round, {SOLD: [bid("-99.4", 6 * BILLION)]})
        self.telephone(round)
        self.time.set(11, 32)
        closing.sweep()
        self.keep("held")
        intervening.release(round=fresh(round), **staff)

    def telephone(self, round):
        cast = self.cast
        for finish in (telephoning.reject, telephoning.confirm):
            draft = Draft(uuid4(), {SMALL: [bid("-97.95", BILLION)]})
            call = telephoning.enter(
                by=cast.staff, round=round, firm=cast.rival_firm, caller="The dealer", draft=draft
            )
            telephoning.take(by=cast.approver, bid=call)
            submission = finish(by=cast.approver, bid=call)
        self.saga.receipts["telephoned"] = receipt(submission)


_played = []


@pytest.fixture
def saga(request):
    """Played once in a process. Its files outlive the rows that they were made from."""
    if not _played:
        request.getfixturevalue("django_db_setup")
        _played.append(play(request.getfixturevalue("cast")))
    return _played[0]
