"""A default that tests can take to any point, through the same services as the product."""

from datetime import datetime, time, timedelta
from decimal import Decimal
from uuid import uuid4

import pytest

from auctions import plans
from auctions.models import Round, Stage
from auctions.offer import lots_of
from auctions.rules.bids import Bid, WholeBid
from auctions.services import bidding, closing, deciding, declaring, proposing, viewing
from auctions.services.bidding import Draft
from bonds.models import Issue, Price
from bonds.rules.calendar import Calendar
from journal import clock
from margin.models import Obligation, Snapshot
from sheets.dates import JST

BILLION = 10**9
ADVICE = "The committee agrees."
# Treasury bills accrue nothing, so these lines are worth the same on any day that the tests run.
SOLD, BOUGHT, SMALL = "TB-1", "TB-2", "TB-3"
PRICES = {SOLD: "99.5", BOUGHT: "99.2", SMALL: "98"}
LEGS = [  # issue, face, cash
    (SOLD, 15 * BILLION, -14_940_000_000),
    (SOLD, -3 * BILLION, 2_990_000_000),
    (BOUGHT, -2 * BILLION, 1_980_000_000),
    (SMALL, 1 * BILLION, -981_000_000),
]
FAIR_YEN = -11_940_000_000 + 1_984_000_000 - 980_000_000


def bid(amount, face):
    return Bid(Decimal(amount), face)


class Story:
    def __init__(self, cast):
        self.cast = cast
        self.today = clock.today()
        self.issues = {}
        self.snapshot = Snapshot.objects.create(as_of=self.today, digest="", loaded_at=clock.now())
        for months, (code, price) in enumerate(PRICES.items(), start=3):
            self.add_issue(code, price, days=30 * months)
        for leg in LEGS:
            self.owe(cast.failing_firm, *leg)

    def add_issue(self, code, price, *, days, coupon=0):
        kind, number = code.split("-")
        issue = self.issues[code] = Issue.objects.create(
            code=code,
            kind=kind,
            number=number,
            coupon=coupon,
            matures_on=self.today + timedelta(days),
        )
        if price:
            Price.objects.create(issue=issue, day=self.today, clean_price=price)
        return issue

    def owe(self, firm, issue, face, cash_yen, settles_on=None):
        return Obligation.objects.create(
            snapshot=self.snapshot,
            code=uuid4().hex,
            account=firm.accounts.first(),
            issue=self.issues[issue],
            kind=Obligation.Kind.OUTRIGHT,
            settles_on=settles_on or self.today,
            face=face,
            cash_yen=cash_yen,
            assumed_at=clock.now() - timedelta(days=1),
        )

    def declare(self, firm=None, *, is_drill=False):
        return declaring.declare(
            by=self.cast.staff,
            firm=firm or self.cast.failing_firm,
            reason="It missed a margin call.",
            is_drill=is_drill,
        )

    def plan(self, default, stage, **changes):
        now = clock.now()
        lots = plans.usual_lots(stage, plans.ready_for(default, stage, self.today))
        usual = {"opens_at": now, "closes_at": now + timedelta(hours=1), "lots": lots}
        return plans.Plan(stage, **usual | changes)

    def close_today(self):
        """For a test that depends on the date: an hour from now may be tomorrow."""
        return datetime.combine(self.today, time(23, 59, 59), JST)

    def approve(self, proposal):
        proposing.approve(by=self.cast.approver, proposal=proposal)
        return proposal

    def announce(self, default, stage, *, undertaken=True, **changes):
        plan = self.plan(default, stage, **changes)
        proposal = proposing.propose_announcement(
            by=self.cast.staff, default=default, plan=plan, advice=ADVICE
        )
        round = self.approve(proposal).round
        invited = set(round.invitations.values_list("firm", flat=True))
        for person in (self.cast.bidder, self.cast.rival, self.cast.third):
            if undertaken and person.firm_id in invited:
                viewing.undertake(by=person, round=round)
        return round

    def first_stage(self, *, is_drill=False, **changes):
        """An open first stage of a new default."""
        return self.announce(self.declare(is_drill=is_drill), Stage.FIRST, **changes)

    def second_stage(self, *, is_drill=False, undertaken=True, **changes):
        """An open second stage, after a first that had no bids."""
        first = self.finish(self.first_stage(is_drill=is_drill, undertaken=undertaken))
        self.pass_on(first)
        return self.announce(first.default, Stage.SECOND, undertaken=undertaken, **changes)

    def pass_on(self, round, lots=None):
        deciding.pass_on(
            by=self.cast.staff, round=round, lots=lots or list(lots_of(round)), advice=ADVICE
        )

    def confirm(self, round, lots=None):
        lots = lots or list(lots_of(round))
        return self.approve(
            proposing.propose_confirmation(
                by=self.cast.staff, round=round, lots=lots, advice=ADVICE
            )
        )

    def cancel(self, round):
        proposal = proposing.propose_cancellation(
            by=self.cast.staff, round=round, reason="A wrong price.", advice=ADVICE
        )
        self.approve(proposal)
        round.refresh_from_db()

    def end(self, default):
        self.approve(proposing.propose_ending(by=self.cast.staff, default=default, advice=ADVICE))

    def submit(self, person, round, lots, **options):
        """`lots` maps a code to its bids or, in the first stage, to an amount in yen."""
        lots = {
            code: [WholeBid(bids)] if isinstance(bids, int) else bids for code, bids in lots.items()
        }
        draft = Draft(options.pop("id", None) or uuid4(), lots, **options)
        return bidding.submit(by=person, round=fresh(round), draft=draft)

    def move_close(self, round, seconds):
        """No mock reaches the database's clock, so tests move the deadline."""
        closes_at = clock.now() + timedelta(seconds=seconds)
        opens_at = min(round.opens_at, closes_at - timedelta(minutes=1))
        Round.objects.filter(id=round.id).update(opens_at=opens_at, closes_at=closes_at)
        round.refresh_from_db()
        return round

    def finish(self, round):
        """Let its close pass, and sweep."""
        self.move_close(round, 0)
        closing.sweep()
        round.refresh_from_db()
        return round

    def hold(self, round):
        self.move_close(round, -61)
        closing.sweep()
        round.refresh_from_db()
        return round


def fresh(round):
    """Each request reads its own copy."""
    return Round.objects.select_related("default", "settings").get(id=round.id)


@pytest.fixture
def story(cast, monkeypatch):
    """Today and tomorrow count as business days here, so live rounds can be tested on any day.

    Real workers know nothing of that: with `live`, use a drill.
    """
    today, is_open = clock.today(), Calendar.is_open

    def is_open_for_the_test(calendar, day):
        is_near = 0 <= (day - today).days <= 1 and day not in calendar.special_closures
        return is_near or is_open(calendar, day)

    monkeypatch.setattr(Calendar, "is_open", is_open_for_the_test)
    return Story(cast)
