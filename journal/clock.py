"""The database's clock: the only one that decides anything, however many machines there are."""

from datetime import date, datetime

from django.db import connection

from sheets.dates import JST


def now() -> datetime:
    """The instant of this call, where SQL's `now()` would give the start of the transaction."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT clock_timestamp()")
        instant: datetime = cursor.fetchone()[0]
    return instant


def tokyo_date(instant: datetime) -> date:
    return instant.astimezone(JST).date()


def today() -> date:
    return tokyo_date(now())
