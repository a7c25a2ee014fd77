"""A hedge that a drill can hold, whenever the tests run."""

from decimal import Decimal
from uuid import uuid4

from auctions.hedges.services import recording
from auctions.hedges.variation import current_timetable
from journal import clock


def practise(by, drill):
    """A fill as the last finished trading day opened, and a halt on the day before."""
    timetable, price = current_timetable(), Decimal(140)
    day = timetable.last_ended(clock.now())
    eve = timetable.calendar.before(day)
    recording.record_price(by=by, default=drill, trading_day=eve, price=price)
    fill = recording.record_fill(
        by=by,
        default=drill,
        uuid=uuid4(),
        side="sell",
        contracts=3,
        price=price,
        traded_at=timetable.sessions_of(day)[0].opens_at,
    )
    reached_at = timetable.sessions_of(eve)[-1].opens_at
    return fill, recording.record_halt(by=by, default=drill, reached_at=reached_at)
