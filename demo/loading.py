"""Putting made-up data in through the loaders that staff use."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from random import Random

from bonds.models import Issue
from bonds.pricing import Pricer, business_calendar
from demo import people
from demo.made_up import firms, market, portfolios
from demo.made_up.book import Book
from journal import clock
from loads.services import load_now
from sheets.faults import Refused

_LINES = {firms.FIRST_TO_FAIL: 30, firms.NEXT_TO_FAIL: 12, firms.VISITORS_FIRM: 14}
_USUAL_LINES = 6  # so that a visitor can declare any firm in default
_FORWARD_LINES = 2


def load_file(kind: str, content: bytes, name: str) -> None:
    load_now(kind=kind, content=content, name=name, by=None)


def load_made_up(kind: str, table: str) -> None:
    load_file(kind, table.encode(), f"made-up-{kind}.csv")


def load_demo_data() -> None:
    """As of today. On the same day, loading it again only undoes a visitor's changes."""
    today = clock.today()
    load_demo_market(today, today)
    with_robots = [firm for firm in firms.DEMO_FIRMS if firm.code != firms.VISITORS_FIRM]
    load_made_up("participants", firms.participants_csv(firms.DEMO_FIRMS))
    people.enrol(firms.PERSONAS, with_robots)
    load_made_up("obligations", demo_book(today).obligations_csv(today))


def load_demo_market(first: date, today: date) -> None:
    """Today's issues, with curves and prices from the business day before `first`."""
    days = market.business_days(today, (today - first).days + 2)
    load_made_up("issues", market.issues_csv(today))
    load_made_up("curves", market.curves_csv(today, len(days)))
    load_made_up("prices", market.prices_csv(today, len(days)))


def demo_book(today: date) -> Book:
    own = {issue.code for issue in market.issues(today)}
    bonds, chance = [bond for bond in _tradable(today) if bond.issue in own], Random(0)
    held = {
        firm.accounts[0]: portfolios.positions(
            bonds, _LINES.get(firm.code, _USUAL_LINES), today, chance, _FORWARD_LINES
        )
        for firm in firms.DEMO_FIRMS
    }
    failing = (firms.FIRST_TO_FAIL, firms.NEXT_TO_FAIL)
    survivors = [firm.accounts[-1] for firm in firms.DEMO_FIRMS if firm.code not in failing]
    return Book(firms.DEMO_FIRMS, bonds, held, survivors, seed="demo")


def load_drill_data(bidders: int, lines: int, seed: int) -> Book:
    """Firms, and a portfolio in whatever issues have been loaded. The last firm is to fail."""
    today, chance = clock.today(), Random(f"{seed}/portfolio")
    *survivors, defaulter = everyone = [firms.MadeUpFirm(n) for n in range(1, bidders + 2)]
    bonds = list(_tradable(today))
    held = {defaulter.accounts[0]: portfolios.positions(bonds, lines, today, chance)}
    load_made_up("participants", firms.participants_csv(everyone))
    people.enrol([firms.STAFF, firms.APPROVER], survivors)
    book = Book(everyone, bonds, held, [firm.accounts[0] for firm in survivors], f"{seed}/legs")
    load_made_up("obligations", book.obligations_csv(today))
    return book


def _tradable(today: date) -> Iterator[portfolios.Tradable]:
    pricer, settles_on = Pricer(today), business_calendar().after(today)
    outstanding = Issue.objects.filter(matures_on__gt=settles_on).exclude(issued_on__gt=today)
    for issue in outstanding.order_by("code"):
        with suppress(Refused):  # it cannot be priced
            value = pricer.valuation(issue, settles_on).value_per_100
            yield portfolios.Tradable(issue.code, issue.matures_on, value)
