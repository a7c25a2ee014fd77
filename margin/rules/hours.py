"""When each run takes its positions."""

from datetime import date, datetime, time

from sheets.dates import JST

RUN_HOURS = {1: time(7), 2: time(11), 3: time(14)}


def starts_at(day: date, number: int) -> datetime:
    return datetime.combine(day, RUN_HOURS[number], JST)
