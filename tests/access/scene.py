"""A drill in each stage, with bids planted in them, and something for every path to name."""

import re
from datetime import timedelta
from decimal import Decimal
from types import SimpleNamespace
from uuid import uuid4

from auctions.models import Stage
from auctions.plans import WHOLE_PORTFOLIO, LotPlan
from auctions.rules.bids import WholeBid
from auctions.services import costs, intervening, leftovers, proposing, telephoning
from auctions.services.bidding import Draft
from bonds.pricing import business_calendar
from journal import clock
from loads.services import submit as queue_file
from margin.models import Call, Movement
from margin.rules.schedule import current_slot
from margin.services import running
from participants.models import Account
from participants.services import people
from participants.services.tokens import issue_token, tokens_of
from tests.access.audience import CANCELLED, ENDED, HELD, READERS, TALLIED
from tests.access.expectation import API
from tests.auctions.hedges.practice import practise
from tests.auctions.story import ADVICE, BILLION, BOUGHT, PRICES, SMALL, SOLD, bid, fresh
from tests.cast import make_firm

# The firm's bids win without being the last accepted, which rivals are told, or lose outright.
REPLACED = bid("-99.713", 2_718_250_000)
WINNING = bid("-99.637", 1_234_550_000)
LOSING = bid("-98.319", 3_141_550_000)
TELEPHONED = bid("-98.473", 577_350_000)
BEING_CHECKED = bid("99.283", 1_414_250_000)
WHOLE_YEN, RESERVE_YEN, RESERVE = -10_931_742_683, -10_873_519_246, Decimal("-97.861")
LEFT_OVER, MATURING = "TB-8", "TB-9"


class Scene:
    def __init__(self, story):
        self.story, self.cast = story, story.cast
        self.people = {name: getattr(self.cast, name, None) for name in READERS}
        self.tokens = {
            name: issue_token(by=person, name="A test")
            for name, person in self.people.items()
            if person
        }
        self.token_ids = {name: tokens_of(self.people[name]).get().id for name in self.tokens}
        self.reader = None  # whoever is sending the request
        self.invitation = people.invite_again(
            by=self.cast.administrator, person=self.cast.affiliate
        )
        latest = current_slot(clock.now(), business_calendar())
        self.margin_run = running.run(day=latest.day, number=1)
        self.suspended_firm = make_firm("0078", is_suspended=True)
        self.spare_account = Account.objects.create(firm=self.cast.third_firm, code="SPARE")
        self.load = queue_file(kind="prices", content=b"issue", name="p.csv", by=self.cast.staff)
        story.add_issue("FRN-901", None, days=900)
        self.movement, self.overdue_call = self._collateral()
        self.with_leftovers = self._leftovers()
        self.idle_default = story.declare(is_drill=True)
        self.fill, self.halt = practise(self.cast.staff, story.declare(is_drill=True))
        self.suspended_round = story.first_stage(is_drill=True)
        intervening.suspend(by=self.cast.staff, round=self.suspended_round, reason="A fire alarm.")
        self.first, self.second = self._first_stage(), self._second_stage()
        self.auctions = {Stage.FIRST: self.first, Stage.SECOND: self.second}
        self.proposal = proposing.propose_ending(
            by=self.cast.other_staff, default=story.declare(is_drill=True), advice=ADVICE
        )

    def move_to(self, phase):
        for auction in self.auctions.values():
            round = fresh(auction.round)
            if phase == HELD:
                self.story.hold(round)
            elif phase == TALLIED:
                self.story.finish(round)
            elif phase in (CANCELLED, ENDED):
                self.story.cancel(round)
            if phase == ENDED:
                self.story.end(round.default)

    def given(self, value):
        return value(self) if callable(value) else value

    def parameters_of(self, line, stage):
        named, area = self.named(stage), line.route.removeprefix(API).split("/")[0]
        return {
            name: self.given(
                line.parameters.get(name) or named.get(f"{area} {name}") or named[name]
            )
            for name in re.findall(r"<(\w+)>", line.route)
        }

    def named(self, stage):
        """What a parameter stands for: by the path's first word and its name, or by its name."""
        auction, cast = self.auctions[stage], self.cast
        return {
            "rounds code": auction.round.code,
            "defaults code": auction.round.default.code,
            "firms code": cast.third_firm.code,
            "proposals number": self.proposal.id,
            "interventions number": auction.intervention.id,
            "telephoned-bids number": auction.checked_call.id,
            "people number": cast.third.id,
            "loads number": self.load.id,
            "issues name": SOLD,
            "firm_id": cast.third_firm.id,
            "person_id": cast.third.id,
            "load_id": self.load.id,
            "account": self.spare_account.code,
            "lot": auction.lot,
            "lot_code": auction.lot,
            "position": 1,
            "kind": "prices",
            # Pages and the API share their exports, so each stage can stand for one form.
            "form": "csv" if stage == Stage.FIRST else "xlsx",
        }

    def _collateral(self):
        pot = {"firm": self.cast.firm, "purpose": "default_margin"}
        then = clock.now() - timedelta(hours=1)
        times = {"called_at": then, "due_at": then, "overdue_at": then}
        sums = {"requirement_yen": 900, "deposited_yen": 500, "amount_yen": 400}
        return (
            Movement.objects.create(
                **pot, reference="M1", amount=500, moved_at=then, recorded_at=then
            ),
            Call.objects.create(**pot, **times, **sums, state="overdue"),
        )

    def _leftovers(self):
        """A drill of another firm, so that no round offers its lines."""
        story, cast, firm = self.story, self.cast, make_firm("0088")
        for code, days in ((LEFT_OVER, 90), (MATURING, 1)):
            story.add_issue(code, "99", days=days)
            story.owe(firm, code, 150_000, -148_000)
        story.owe(cast.third_firm, LEFT_OVER, -150_000, 148_000)
        default = story.declare(firm, is_drill=True)
        leftovers.record_trade(
            by=cast.staff,
            default=default,
            line=default.lines.get(code=LEFT_OVER),
            kind="negotiated",
            face=50_000,
            amount_per_100=Decimal(-99),
            counterparty=cast.firm.code,
            advice=ADVICE,
        )
        costs.record_cost(by=cast.staff, default=default, kind="fee", amount_yen=9, note="A fee.")
        return default

    def _first_stage(self):
        cast, submit = self.cast, self.story.submit
        lot = LotPlan(WHOLE_PORTFOLIO, list(PRICES), reserve_yen=RESERVE_YEN)
        round = self.story.first_stage(is_drill=True, lots=[lot])
        sent = [submit(cast.bidder, round, {lot.code: WHOLE_YEN})]
        submit(cast.rival, round, {lot.code: -10_900_000_000})
        return self._auction(round, lot.code, sent, {lot.code: [WholeBid(-10_920_000_000)]})

    def _second_stage(self):
        cast, submit = self.cast, self.story.submit
        lots = [
            LotPlan(SOLD, [SOLD], reserve_per_100=RESERVE),
            LotPlan(BOUGHT, [BOUGHT]),
            LotPlan(SMALL, [SMALL]),
        ]
        round = self.story.second_stage(is_drill=True, lots=lots)
        sent = [
            submit(cast.bidder, round, {SOLD: bids}) for bids in ([REPLACED], [WINNING, LOSING])
        ]
        submit(
            cast.rival, round, {SOLD: [bid("-99.4", 12 * BILLION)], SMALL: [bid("-98", BILLION)]}
        )
        self.others_call = self._call(round, {SMALL: [TELEPHONED]}, checker=cast.approver)
        sent.append(telephoning.confirm(by=cast.approver, bid=self.others_call))
        return self._auction(round, SOLD, sent, {BOUGHT: [BEING_CHECKED]})

    def _auction(self, round, lot, sent, called_in):
        intervention = intervening.extend(
            by=self.cast.staff,
            round=round,
            closes_at=round.closes_at + timedelta(minutes=1),
            reason="A line is slow.",
        )
        return SimpleNamespace(
            round=round,
            lot=lot,
            sent=sent,
            intervention=intervention,
            checked_call=self._call(round, called_in, checker=self.cast.staff),
            untaken_call=self._call(round, called_in),
        )

    def _call(self, round, lots, checker=None):
        call = telephoning.enter(
            by=self.cast.other_staff,
            round=fresh(round),
            firm=self.cast.firm,
            caller="The dealer",
            draft=Draft(uuid4(), lots),
        )
        if checker:
            telephoning.take(by=checker, bid=call)
        return call
