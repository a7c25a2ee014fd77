"""Which obligations are in force, and what they net to."""

from collections.abc import Iterator
from datetime import date, datetime, time
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import BigIntegerField, Exists, OuterRef, Q, QuerySet, Sum
from django.db.models.functions import Cast

from bonds.models import Issue
from margin.models import Obligation, Snapshot
from margin.rules.holdings import Line
from margin.rules.hours import starts_at
from sheets.dates import JST

_GENERAL = Q(kind=Obligation.Kind.GENERAL_REPO)
_ROWS_AT_ONCE = 20_000


def unsettled(snapshot: Snapshot | None) -> QuerySet[Obligation]:
    """A snapshot's obligations, and the auction trades that it is too early to hold.

    A snapshot of a later day holds a trade if it is still unsettled. One of the trade's own day
    may have been taken before or after it, so there the trade counts unless its id is listed.
    """
    if snapshot is None:
        return Obligation.objects.filter(snapshot=None)
    listed = snapshot.obligations.filter(code=OuterRef("code"))
    since = Q(snapshot=None, assumed_at__date__gte=snapshot.as_of) & ~Exists(listed)
    return Obligation.objects.filter(Q(snapshot=snapshot) | since)


def taken_by(day: date, number: int) -> Q:
    """General-collateral repos assumed by the run's hour, and other trades by the day before."""
    midnight = datetime.combine(day, time.min, JST)
    repos = _GENERAL & Q(assumed_at__lte=starts_at(day, number))
    return Q(settles_on__gte=day) & (repos | Q(assumed_at__lt=midnight))


def lines_by_account(
    obligations: QuerySet[Obligation], day_before: date
) -> Iterator[tuple[int, list[Line]]]:
    """Netted by the database and read an account at a time, so memory does not grow with them."""
    codes = dict(Issue.objects.values_list("id", "code"))
    late = _GENERAL & Q(assumed_at__gt=starts_at(day_before, 3))
    rows = (
        obligations.values_list("account_id", "issue_id", "settles_on")
        .annotate(
            net_face=_sum("face"),
            net_cash=_sum("cash_yen"),
            general=_sum("face", _GENERAL),
            late=_sum("face", late),
        )
        .order_by("account_id", "issue_id", "settles_on")
    )
    for account, own in groupby(_streamed(rows), key=itemgetter(0)):
        yield account, [Line(codes[row[1]], *row[2:]) for row in own]


def _sum(column: str, only: Q | None = None) -> Cast:
    return Cast(Sum(column, filter=only, default=0), BigIntegerField())


def _streamed(rows: QuerySet[Any, Any]) -> Iterator[tuple[Any, ...]]:
    """As the driver gives them: the ORM's pass over every cell would double the time."""
    try:
        statement, params = rows.query.sql_with_params()
    except EmptyResultSet:
        return
    with connection.chunked_cursor() as cursor:
        cursor.execute(statement, params)
        while chunk := cursor.fetchmany(_ROWS_AT_ONCE):
            yield from chunk
