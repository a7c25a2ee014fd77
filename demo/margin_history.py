"""Days of margin runs up to this hour, made by the services that the schedule calls."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta

from django.db import transaction

from bonds.pricing import business_calendar
from demo import loading, treasury
from demo.made_up import firms, margin_inputs, market
from demo.made_up.book import Book
from journal import clock
from margin.cover import covers
from margin.models import Call, Movement, Pot, Purpose, Run, Snapshot
from margin.rules.schedule import Slot, current_slot, slots_since
from margin.services import reviewing, running
from participants.models import Account
from sheets.faults import refuse_any

# The book on each earlier day, against today's. Its last step up is what calls for margin.
_PERCENTS = (74, 82, 78, 87)
_TO_PAY = timedelta(minutes=45)
_LEAST_LIFE = timedelta(days=730)  # of the bond that firms pledge


def play_for_the_demo() -> None:
    """The visitor's firm is left with a call. A demo that is resumed makes up the missed days."""
    today = clock.today()
    loading.load_made_up("curves", market.curves_csv(today))
    days = market.business_days(_current().day, len(_PERCENTS) + 1)
    loading.load_demo_market(days[0], today)
    play(loading.demo_book(today), days, unpaid=_visitors_pots()[:1])


@transaction.atomic
def play(book: Book, days: Sequence[date], unpaid: Collection[Pot] = ()) -> None:
    """In one transaction, so that the schedule starts no run on half of the inputs.

    The `unpaid` pots stop paying on the last day. If margin cannot be computed, that is refused.
    """
    today, calendar = clock.today(), business_calendar()
    _load_inputs(book, days[0], today)
    made = set(Run.objects.values_list("day", "number"))
    slots = [slot for slot in slots_since(days[0], clock.now(), calendar) if slot not in made]
    percents = dict(zip(days[-2::-1], _PERCENTS[::-1], strict=False))
    for day in sorted({slot.day for slot in slots}):
        if not Snapshot.objects.filter(as_of=day).exists():
            loading.load_made_up("obligations", book.obligations_csv(day, percents.get(day, 100)))
        reviewing.review(calendar.before(day))
    if not Movement.objects.exists():
        _open_the_accounts(book, slots[0])
    for slot in slots:
        running.run(day=slot.day, number=slot.number)
        at = clock.now() if slot == slots[-1] else slot.starts_at + _TO_PAY
        if slot.number == 1 or slot == slots[-1]:
            treasury.top_up(_required(), at, but=unpaid if slot.day >= days[-1] else ())


def keep_going() -> None:
    """For a demo that is left running: each new day's files, and the robots' calls."""
    if not Run.objects.exists():
        return
    today = clock.today()
    if not Snapshot.objects.filter(as_of=today).exists():
        with transaction.atomic():
            loading.load_demo_market(today, today)
            book = loading.demo_book(today)
            loading.load_made_up("obligations", book.obligations_csv(today))
            _load_inputs(book, _current().day, today)
    if Call.objects.outstanding().exclude(firm__code=firms.VISITORS_FIRM).exists():
        treasury.top_up(_required(), clock.now(), but=_visitors_pots())


def _load_inputs(book: Book, first: date, today: date) -> None:
    span = (first + timedelta(days=count) for count in range((today - first).days + 1))
    days = list(filter(business_calendar().is_open, span))
    issues = [bond.issue for bond in book.bonds]
    for kind, table in margin_inputs.files(book.firms, issues, days, today):
        loading.load_made_up(kind, table)


def _open_the_accounts(book: Book, first: Slot) -> None:
    """A rehearsal says what to deposit. With nothing there, the first fund would be far too big."""
    with transaction.atomic():
        margins = running.run(day=first.day, number=first.number).margins.all()
        refuse_any(fault for each in margins for fault in each.faults)
        required = {pot: yen for pot, yen in _required().items() if pot.purpose == Purpose.MARGIN}
        transaction.set_rollback(True)
    at = Slot(business_calendar().before(first.day), 3).starts_at
    lasting = [bond for bond in book.bonds if bond.matures_on > first.day + _LEAST_LIFE]
    if lasting:
        treasury.pledge_bonds(required, min(lasting, key=lambda it: it.matures_on).issue, at)
    treasury.top_up(required, at)


def _required() -> dict[Pot, int]:
    return {pot: cover.requirement_yen or 0 for pot, cover in covers(clock.now()).items()}


def _visitors_pots() -> list[Pot]:
    """Its first account first."""
    accounts = list(Account.objects.filter(firm__code=firms.VISITORS_FIRM))
    pots = [Pot(each.firm_id, Purpose.MARGIN, each.pk) for each in accounts]
    return [*pots, Pot(pots[0].firm_id, Purpose.FUND)]


def _current() -> Slot:
    return current_slot(clock.now(), business_calendar())
