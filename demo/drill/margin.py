"""A day's margin, fund and collateral for a drill's firms, where the curve history allows."""

from datetime import date

from django.db import transaction

from bonds.models import Curve
from bonds.pricing import business_calendar
from demo import margin_history
from demo.made_up.book import Book
from doors.wording import sentence
from journal import clock
from margin.models import Fund, MarginSettings
from margin.rules.schedule import current_slot
from margin.services.settings import change_margin_settings
from participants.models import Person
from sheets.faults import Refused, refuse_any


def provide(book: Book, staff: Person) -> str:
    """Says what was done. If margin cannot be computed, nothing of it is kept."""
    try:
        with transaction.atomic():
            today = clock.today()
            age = _age_of_the_curve(today)
            if is_stale := age > MarginSettings.current().figures.stale_after_days:
                change_margin_settings(by=staff, stale_after_days=age)
            margin_history.play(book, [current_slot(clock.now(), business_calendar()).day])
            fund = Fund.objects.all()[0]
            refuse_any(fund.faults)
    except Refused as refusal:
        return f"This drill has no margin. {sentence(refusal.faults[0])}"
    allowed = f", on a curve that is {age} business days old" if is_stale else ""
    return f"Computed margin and took collateral{allowed}. Clearing fund: ¥{fund.size_yen:,}"


def _age_of_the_curve(today: date) -> int:
    """In business days."""
    calendar, latest = (
        business_calendar(),
        Curve.objects.filter(day__lte=today).order_by("day").last(),
    )
    day, age = calendar.on_or_after(today), 0
    while latest and day > latest.day:
        day, age = calendar.before(day), age + 1
    return age
