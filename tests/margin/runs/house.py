"""A house that is ready for a margin run, with figures round enough to work on paper.

Import the `house` fixture, or make a `House` for another day. Both bonds pay 3.65%, which accrues
0.01 a day, and are priced at 100 on a coupon date.
"""

from datetime import date, datetime, time
from decimal import Decimal
from itertools import count

import pytest

from bonds.models import Curve, Issue, Price
from bonds.pricing import business_calendar
from journal import clock
from margin.models import MarginSettings, Movement, Obligation, ParameterSet, Snapshot
from margin.models.inputs import CashPayment, FuturesPrice
from margin.models.parameters import TIMETABLES
from margin.services import running
from participants.models import Account
from sheets.dates import JST

DAY = date(2025, 6, 4)  # a Wednesday
MILLION = 10**6
TEN, FIVE = "10Y-901", "5Y-901"
PARAMETERS = {
    "risk": {
        "factors": {TEN: "3", FIVE: "1"},
        "categories": {TEN: "7-10Y", FIVE: "4-7Y"},
        "ratios": {
            "7-10Y": {"7-10Y": "0.95", "4-7Y": "0.8"},
            "4-7Y": {"7-10Y": "0.8", "4-7Y": "0.9"},
        },
        "seven_year_factor": "2",
    },
    "scenarios": {
        "scenarios": [{"name": "up", "moves": {"1": "1"}}, {"name": "down", "moves": {"1": "-1"}}]
    },
    "repo": {"percent": "0.365"},
    "spreads": {"spreads": {TEN: "0.5", FIVE: "0.5"}},
}


def at(day, hour, minute=0):
    return datetime.combine(day, time(hour, minute), JST)


class House:
    def __init__(self, day=DAY):
        self.calendar, self._codes = business_calendar(), count(1)
        self.issues = {TEN: self.add_issue(TEN, day, 10), FIVE: self.add_issue(FIVE, day, 5)}
        self.open(day)

    def add_issue(self, code, day, years):
        kind, number = code.split("-")
        matures_on = day.replace(year=day.year + years, day=min(day.day, 28))
        return Issue.objects.create(
            code=code, kind=kind, number=number, coupon=Decimal("3.65"), matures_on=matures_on
        )

    def open(self, day):
        """Move to a day with an empty snapshot, and everything else that its runs need."""
        self.day, self.day_before = day, self.calendar.before(day)
        self.tomorrow = self.calendar.after(day)
        self.new_snapshot()
        Curve.objects.get_or_create(day=self.day_before, defaults={"yields": {"10": "3.65"}})
        for issue in self.issues.values():
            Price.objects.get_or_create(
                issue=issue, day=self.day_before, defaults={"clean_price": 100}
            )
        for kind, content in PARAMETERS.items():
            self.set_parameters(kind, content)
        for account in Account.objects.all():
            self.pay(account, 0)
        self.move_future("140.00")

    def new_snapshot(self):
        self.snapshot = Snapshot.objects.create(as_of=self.day_before, loaded_at=clock.now())

    def set_parameters(self, kind, content):
        settings = MarginSettings.current()
        if settings.pk is None:
            settings.save()
        as_of = TIMETABLES[kind].in_force(self.day, self.calendar)
        ParameterSet.objects.create(
            kind=kind, as_of=as_of, content=content, gaps={}, settings=settings, made_at=clock.now()
        )

    def owe(self, holder, issue, face, settles_on=None, **fields):
        """One leg at par, of an account or of a firm's first."""
        usual = {
            "snapshot": self.snapshot,
            "kind": "outright",
            "cash_yen": -face,
            "assumed_at": at(self.day_before, 10),
        }
        return Obligation.objects.create(
            code=f"T{next(self._codes)}",
            account=account_of(holder),
            issue=self.issues[issue],
            face=face,
            settles_on=settles_on or self.tomorrow,
            **usual | fields,
        )

    def pay(self, holder, yen, day=None):
        CashPayment.objects.create(
            account=account_of(holder),
            day=day or self.day_before,
            paid_yen=yen,
            recorded_at=clock.now(),
        )

    def deposit(self, holder, amount, moved_at=None, issue=None):
        account = account_of(holder)
        Movement.objects.create(
            reference=f"M{next(self._codes)}",
            firm=account.firm,
            purpose="margin",
            account=account,
            issue=issue,
            amount=amount,
            moved_at=moved_at or at(self.day_before, 9),
            recorded_at=clock.now(),
        )

    def move_future(self, price):
        FuturesPrice.objects.create(
            day=self.day, previous_settlement=140, morning_price=price, recorded_at=clock.now()
        )

    def run(self, number=1, by=None):
        return running.run(day=self.day, number=number, by=by, reason="Corrected." if by else "")


def account_of(holder):
    return holder if isinstance(holder, Account) else holder.accounts.first()


def margin_of(run, holder):
    return run.margins.get(account=account_of(holder))


@pytest.fixture
def house(cast):
    return House()
