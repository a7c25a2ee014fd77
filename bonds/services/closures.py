"""Loads special closures."""

from datetime import date

from django.db import transaction

from bonds.models import Closure
from bonds.services.storing import Batch
from sheets.columns import Column, Day
from sheets.loaded import Loaded
from sheets.tables import read_table

# The long aliases head the Cabinet Office's list, which has a new holiday before a release does.
COLUMNS = (
    Day("date", "日付", aliases=("day", "休業日", "国民の祝日・休日月日")),
    Column("reason", "理由", aliases=("国民の祝日・休日名称",)),
)
EXAMPLE = [(date(2031, 10, 14), "System migration")]


@transaction.atomic
def load(content: bytes) -> Loaded:
    table = read_table(content, COLUMNS)
    closures = Batch(Closure, key=["day"], values=["reason"])
    for row in table.rows:
        with table.checking(row, "date"):
            closures.add(Closure(day=row["date"], reason=row["reason"]), row)
    table.refuse_if_faulty()
    return closures.store(Closure.objects.all())
