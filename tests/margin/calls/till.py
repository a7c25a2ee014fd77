"""A house whose clock the test sets, and whose runs give the requirements that the test names."""

from datetime import date
from itertools import count

import pytest
from django.db import transaction

from journal import clock
from margin.models import AccountMargin, Call, Fund, FundShare, MarginSettings, Run
from margin.services import calling, depositing
from tests.margin.runs.house import at

DAY = date(2025, 6, 4)  # a Wednesday


class Till:
    """Everything is about the first account of `cast.firm`, unless it says otherwise."""

    def __init__(self, cast, monkeypatch):
        self.cast, self.account, self._references = cast, cast.firm.accounts.get(), count(1)
        self.set_clock(7)
        monkeypatch.setattr(clock, "now", lambda: self.now)

    def set_clock(self, hour, minute=0, day=DAY):
        self.now = at(day, hour, minute)

    @transaction.atomic
    def run(self, number, margin_yen, fund_yen=None, day=DAY):
        """A margin of None is a run that stopped for the account."""
        (settings := MarginSettings.current()).pk or settings.save()
        revision = Run.objects.filter(day=day, number=number).count() + 1
        run = Run.objects.create(
            day=day, number=number, revision=revision, made_at=self.now, settings=settings
        )
        AccountMargin.objects.create(run=run, account=self.account, requirement_yen=margin_yen)
        if fund_yen:
            fund = Fund.objects.create(run=run, size_yen=fund_yen)
            FundShare.objects.create(fund=fund, firm=self.cast.firm, requirement_yen=fund_yen)
        return calling.call_for(run)

    def deposit(self, cash=None, **given):
        usual = {
            "by": self.cast.staff,
            "reference": f"M{next(self._references)}",
            "participant": self.cast.firm.code,
            "purpose": "margin",
            "direction": "deposit",
        }
        return depositing.record(cash=cash, **usual | given)

    def withdraw(self, cash=None, **given):
        return self.deposit(cash, direction="withdrawal", **given)

    def calls(self):
        """Oldest first: the state, what is still due, and the deadline's hour in Tokyo."""
        return [
            (each.state, each.outstanding_yen, f"{each.due_at.astimezone(self.now.tzinfo):%H:%M}")
            for each in Call.objects.order_by("id")
        ]


@pytest.fixture
def till(cast, monkeypatch):
    return Till(cast, monkeypatch)
