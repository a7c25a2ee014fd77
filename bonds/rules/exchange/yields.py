"""An order in yield, as a price: the JGB trading rules' Article 4, Table 1 and its note."""

from calendar import isleap
from datetime import date
from decimal import Decimal
from fractions import Fraction

from bonds.rules.arithmetic import Bond
from bonds.rules.calendar import Calendar
from bonds.rules.money import cut
from sheets.faults import Refused


def counted_from(traded_on: date, calendar: Calendar) -> date:
    """The third day, counting the day of the trade as the first."""
    return calendar.after(calendar.after(traded_on))


def years_left(bond: Bond, start: date) -> Fraction:
    """The days after `start` up to maturity, without any 29 February, over 365."""
    end = bond.matures_on
    years = range(start.year, end.year + 1)
    leap_days = sum(isleap(year) and start < date(year, 2, 29) <= end for year in years)
    return Fraction((end - start).days - leap_days, 365)


def price_at(bond: Bond, start: date, simple_yield: Decimal) -> Decimal:
    if (years := years_left(bond, start)) <= 0:
        raise Refused.because("matured", "The issue matures too soon to have a yield.")
    if (discount := 100 + Fraction(simple_yield) * years) > 0:
        price = cut((100 + Fraction(bond.coupon) * years) * 100 / discount, 2)
        if 0 < price < 1000:
            return price
    raise Refused.because("bad_yield", "This yield gives no price between 0 and 1,000.")
