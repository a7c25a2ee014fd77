"""When each parameter is reviewed, and from when it applies. A closed day moves that forward.

A review is known by the day that it is *as of*: its business day, or the first of its month.
"""

from dataclasses import dataclass
from datetime import date

from bonds.rules.calendar import Calendar


class Daily:
    def applies_from(self, as_of: date, calendar: Calendar) -> date:
        return calendar.after(as_of)

    def following(self, as_of: date, calendar: Calendar) -> date:
        return calendar.after(as_of)

    def in_force(self, day: date, calendar: Calendar) -> date:
        """A closed day has no run of its own, and looks ahead to the next business day's."""
        return calendar.before(day)


@dataclass(frozen=True)
class Monthly:
    """As of the first of each month whose number is a multiple of `months`."""

    months: int
    from_day: int

    def applies_from(self, as_of: date, calendar: Calendar) -> date:
        return calendar.on_or_after(as_of.replace(day=self.from_day))

    def following(self, as_of: date, calendar: Calendar) -> date:
        return _first_of_month(as_of, self.months)

    def in_force(self, day: date, calendar: Calendar) -> date:
        as_of = self.latest(day)
        has_begun = self.applies_from(as_of, calendar) <= day
        return as_of if has_begun else _first_of_month(as_of, -self.months)

    def latest(self, day: date) -> date:
        """The last date of review up to `day`, whether or not its figures apply yet."""
        return _first_of_month(day, -(day.month % self.months))


def _first_of_month(day: date, months_on: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months_on, 12)
    return date(year, month + 1, 1)


RISK = Daily()
REPO = Monthly(months=1, from_day=5)
SPREADS = Monthly(months=3, from_day=15)
