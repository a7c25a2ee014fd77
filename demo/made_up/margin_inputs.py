"""What margin needs beyond positions and prices. Each figure follows from its day and subject."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from random import Random

from bonds.rules.calendar import Calendar
from bonds.rules.kinds import Kind
from demo.made_up import market, yields
from demo.made_up.firms import MadeUpFirm
from margin.rules import timetable
from sheets.export import to_csv

_PAYMENT_DAYS = 20
_DEALERS = 3  # the firms that submit spreads
_MILLION = 10**6


def files(
    firms: Sequence[MadeUpFirm], issues: Sequence[str], days: Sequence[date], today: date
) -> Iterator[tuple[str, str]]:
    """Each kind and its table, for runs on these business days."""
    calendar = Calendar()
    eve, ahead = calendar.before(days[0]), [*days, calendar.after(days[-1])]
    months = {timetable.REPO.in_force(day, calendar) for day in (eve, *ahead)}
    quarters = {timetable.SPREADS.in_force(day, calendar) for day in (eve, *ahead)}
    paid_on = market.business_days(calendar.before(today), _PAYMENT_DAYS + len(days))
    tables: dict[str, tuple[list[str], list[tuple[date | Decimal | int | str, ...]]]] = {
        "repo-factors": (["as_of", "factor"], [(day, Decimal("0.25")) for day in sorted(months)]),
        "spreads": (
            ["as_of", "participant", "issue", "spread"],
            [
                (as_of, firm.code, issue, _spread(issue, firm, as_of))
                for as_of in sorted(quarters)
                if as_of <= today
                for firm in firms[:_DEALERS]
                for issue in issues
            ],
        ),
        "risk-factors": (
            ["issue", "as_of", "factor"],
            [(issue, eve, Decimal("1.85")) for issue in issues if not _follows_curve(issue)],
        ),
        "payments": (
            ["account", "date", "paid"],
            [
                (it, day, _paid(it, day))
                for firm in firms
                for it in firm.accounts
                for day in paid_on
            ],
        ),
        "futures": (
            ["date", "previous_settlement", "morning_price"],
            [(day, *_morning(day, calendar)) for day in days],
        ),
        "owners": (
            ["account", "date", "owner", "client"],
            [(it, eve, "outside_client", "CLIENT-1") for firm in firms for it in firm.accounts[1:]],
        ),
        "net-worth": (
            ["participant", "date", "net_worth"],
            [(it.code, eve, Random(it.code).randint(30, 90) * 1000 * _MILLION) for it in firms],
        ),
        "guarantees": (
            ["participant", "date", "guarantor"],
            [
                (child.code, eve, parent.code)
                for parent, child in pairwise(firms)
                if parent.group and parent.group == child.group
            ],
        ),
    }
    return ((kind, to_csv(heading, rows)) for kind, (heading, rows) in tables.items() if rows)


def _follows_curve(issue: str) -> bool:
    return Kind(issue.rpartition("-")[0]).follows_curve


def _spread(issue: str, firm: MadeUpFirm, as_of: date) -> Decimal:
    least, most = (30, 90) if _follows_curve(issue) else (10, 20)
    return Decimal(Random(f"{issue}/{firm.code}/{as_of}").randint(least, most)).scaleb(-2)


def _paid(account: str, day: date) -> int:
    """On about half of all days it receives, and so pays nothing."""
    return max(0, Random(f"{account}/{day}").randint(-40 * _MILLION, 40 * _MILLION))


def _morning(day: date, calendar: Calendar) -> tuple[Decimal, Decimal]:
    """The future follows the 7-year yield, and its mornings are too calm for an emergency."""
    settled = round(150 - 8 * yields.curve_on(calendar.before(day)).yields[7], 2)
    return settled, settled + Decimal(Random(day.toordinal()).randint(-15, 15)).scaleb(-2)
