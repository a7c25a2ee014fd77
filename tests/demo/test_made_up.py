"""The made-up data, on days that the demo may be started on."""

from datetime import date
from decimal import Decimal
from random import Random

import pytest

from auctions.rules.portfolio import Position, net
from bonds.models import Issue, Price
from bonds.rules.calendar import Calendar
from bonds.services import curves, issues, prices
from demo.made_up import firms, market, portfolios
from sheets.faults import Refused

AWKWARD_DAYS = [
    date(2026, 12, 31),
    date(2027, 1, 1),
    date(2027, 3, 19),  # the eve of a redemption
    date(2027, 3, 20),
    date(2028, 2, 29),
    date(2019, 4, 27),  # the first of ten closed days
    date(2060, 5, 3),
    date(2150, 1, 2),  # beyond the holiday tables
]


def bonds_on(day):
    return [
        portfolios.Tradable(issue.code, issue.bond.matures_on, Decimal(100))
        for issue in market.issues(day)
    ]


def test_the_market_loads_on_any_day_without_contradicting_another_days(db):
    for day in AWKWARD_DAYS:
        loaded = issues.load(market.issues_csv(day).encode())
        assert (loaded.changed, 40 <= loaded.added + loaded.unchanged <= 60) == (0, True)
        curves.load(market.curves_csv(day, days=2).encode())
        prices.load(market.prices_csv(day).encode())
    assert not Price.objects.exclude(clean_price__range=(80, 110)).exists()
    assert not Issue.objects.filter(number__lt=1000).exists()


@pytest.mark.parametrize("day", AWKWARD_DAYS, ids=str)
def test_issues_are_outstanding_and_prices_are_fresh(day):
    assert all(it.issued_on <= day < it.bond.matures_on for it in market.issues(day))
    assert Calendar().before(day) <= market.business_days(day, 1)[0] <= day


@pytest.mark.parametrize("day", AWKWARD_DAYS, ids=str)
@pytest.mark.parametrize("lines", [1, 30, 300])
def test_a_portfolio_nets_to_as_many_lines_as_were_asked_for(day, lines):
    held = portfolios.positions(bonds_on(day), lines, day, Random(1))
    legs = [Position(it.bond.issue, it.settles_on, it.face, 0) for it in held]
    assert len(net(legs, Calendar().after(day))) == lines
    assert all(Calendar().is_open(it.settles_on) for it in held)
    assert all(it.settles_on < it.bond.matures_on for it in held)


def test_too_few_issues_are_refused():
    with pytest.raises(Refused, match="too_few_issues"):
        portfolios.positions([], 1, date(2027, 1, 4), Random(1))


def test_firms_beyond_z_still_have_names_of_their_own():
    assert len({firms.MadeUpFirm(number).name for number in range(1, 1002)}) == 1001
