"""Every bid ever submitted in a default, and what became of it.

A submission is one row with its bids as JSON, so the database unpacks, filters and pages them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import connection, models
from django.db.models.fields.json import KT
from django.utils.translation import gettext_lazy as _

from auctions import sealing
from auctions.audit.filters import Choices, Filter, rounds_and_firms
from auctions.errors import text_withheld
from auctions.models import Default, Lot, Round, Submission
from participants.models import Person


class State(models.TextChoices):
    STANDING = "standing", _("Standing")
    REPLACED = "replaced", _("Replaced")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    VOIDED = "voided", _("Void: in default")
    CANCELLED = "cancelled", _("Round cancelled")
    WITHDRAWAL = "withdrawal", _("A withdrawal")
    SEALED = "sealed", _("Sealed")


@dataclass(frozen=True, kw_only=True)
class HistoryFilter(Filter):
    lot: str = ""
    state: str = ""
    at: datetime | None = None  # the book: only the bids in force at this instant, the best first


@dataclass(frozen=True)
class Sending:
    """All that the house may know of a submission while its round is sealed."""

    round: str
    firm: str
    position: int
    received_at: datetime
    sender: str
    sender_name: str
    caller: str
    checked_by: str | None


@dataclass(frozen=True, slots=True)
class Row:
    """A bid, the withdrawal of a lot's bids or, in a sealed round, a whole submission."""

    sent: Sending
    state: State
    lot: str | None
    amount_yen: int | None
    amount_per_100: Decimal | None
    face: int | None
    ended_at: datetime | None
    ended_by: int | None  # the position of the firm's submission that replaced or withdrew it


# Filters on the person and the time wait until each bid has met its successor, who may be another
# person at another time. A sealed submission's `lots` is never read, so no filter can probe it.
# The planner cannot foresee how many lots a submission names and picks ruinous joins after the
# unpacking, so lots and decisions are looked up by subquery.
_CHOSEN = """
WITH sent AS MATERIALIZED (
    SELECT s.*, r.stage, r.tallied_at, r.cancelled_at, i.voided_at AS defaulted_at
    FROM auctions_submission s
    JOIN participants_firm f ON f.id = s.firm_id
    JOIN auctions_round r ON r.id = s.round_id
    JOIN auctions_invitation i ON i.round_id = s.round_id AND i.firm_id = s.firm_id
    WHERE s.round_id = ANY(%(unsealed)s::bigint[] || %(sealed)s::bigint[])
      AND %(firm)s IN ('', f.code)
), named AS (
    SELECT s.id, s.round_id, s.received_at, s.stage, s.tallied_at, s.cancelled_at, s.defaulted_at,
           j.key AS lot, j.value AS bids,
           lead(s.received_at) OVER later AS next_at,
           lead(s.position) OVER later AS next_position,
           lead(j.value = '[]') OVER later AS next_withdraws
    FROM sent s, jsonb_each(s.lots) j
    WHERE s.round_id = ANY(%(unsealed)s::bigint[]) AND %(lot)s IN ('', j.key)
    WINDOW later AS (PARTITION BY s.round_id, s.firm_id, j.key COLLATE "C" ORDER BY s.position)
), followed AS (
    SELECT n.*,
           (SELECT id FROM auctions_lot WHERE round_id = n.round_id AND code = n.lot) AS lot_id,
           CASE WHEN defaulted_at IS NULL THEN NULL
                WHEN defaulted_at < coalesce(CASE stage WHEN 2 THEN tallied_at ELSE (
                    SELECT d.made_at FROM auctions_decision d JOIN auctions_lot l ON l.id = d.lot_id
                    WHERE l.round_id = n.round_id AND l.code = n.lot
                ) END, 'infinity') THEN defaulted_at END AS voided_at
    FROM named n
), judged AS (
    SELECT id, round_id, received_at, lot_id, lot, bids,
           CASE WHEN bids = '[]' THEN 'withdrawal'
                WHEN next_withdraws THEN 'withdrawn'
                WHEN next_at IS NOT NULL THEN 'replaced'
                WHEN voided_at IS NOT NULL THEN 'voided'
                WHEN cancelled_at IS NOT NULL THEN 'cancelled'
                ELSE 'standing' END AS state,
           CASE WHEN bids <> '[]' THEN coalesce(next_at, voided_at, cancelled_at) END AS ended_at,
           CASE WHEN bids <> '[]' THEN next_position END AS ended_by
    FROM followed
    UNION ALL
    SELECT id, round_id, received_at, NULL, NULL, '[]', 'sealed', NULL, NULL
    FROM sent WHERE round_id = ANY(%(sealed)s::bigint[]) AND %(lot)s = ''
), chosen AS (
    SELECT * FROM judged
    WHERE %(state)s IN ('', state)
      AND (%(person)s = '' OR id = ANY(%(handled)s::bigint[]))
      AND received_at >= coalesce(%(since)s::timestamptz, '-infinity')
      AND received_at < coalesce(%(before)s::timestamptz, 'infinity')
      AND (%(at)s::timestamptz IS NULL OR state <> 'withdrawal'
           AND received_at <= %(at)s AND %(at)s < coalesce(ended_at, 'infinity'))
)
"""
_COUNT = "SELECT coalesce(sum(greatest(jsonb_array_length(bids), 1)), 0) FROM chosen"
_ROWS = """
SELECT id, state, lot, (bid->>'amount_yen')::bigint, (bid->>'amount_per_100')::numeric,
       (bid->>'face')::bigint, ended_at, ended_by
FROM (
    SELECT c.*, b.bid, b.place FROM chosen c
    LEFT JOIN LATERAL jsonb_array_elements(c.bids) WITH ORDINALITY b(bid, place) ON true
    ORDER BY {order} OFFSET %(offset)s LIMIT %(limit)s
) shown
"""
_AS_SENT = "round_id, received_at, id, lot_id, place"
_BEST_FIRST = (
    "round_id, lot_id, coalesce(bid->>'amount_per_100', bid->>'amount_yen')::numeric,"
    " received_at, id"
)


class History:
    """One reader's view. It reads only the slice that is asked of it."""

    def __init__(self, reader: Person, default: Default, wanted: HistoryFilter) -> None:
        self.default, self.wanted = default, wanted
        unsealed, sealed = sealing.rounds_by_seal(reader, default)
        self.unsealed, self.sealed = self._asked(unsealed), self._asked(sealed)

    def __len__(self) -> int:
        return int(self._select(_COUNT)[0][0])

    def __getitem__(self, part: slice) -> Sequence[Row]:
        start = part.start or 0
        return self._rows(start, None if part.stop is None else part.stop - start)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows(0, None))

    def _asked(self, rounds: list[Round]) -> list[Round]:
        return [each for each in rounds if self.wanted.round in ("", each.code)]

    def _rows(self, offset: int, limit: int | None) -> list[Row]:
        order = _BEST_FIRST if self.wanted.at else _AS_SENT
        found = self._select(_ROWS.format(order=order), offset=offset, limit=limit)
        sendings = self._submissions().filter(id__in={row[0] for row in found})
        sent = {
            number: Sending(*rest)
            for number, *rest in sendings.values_list(
                *("id", "round__code", "firm__code", "position", "received_at"),
                *("sent_by__email", "sent_by__name", "caller", "checker"),
            )
        }
        return [Row(sent[number], State(state), *rest) for number, state, *rest in found]

    def _submissions(self) -> models.QuerySet[Any]:
        every = Submission.objects.filter(round__in=self.unsealed + self.sealed)
        return every.alias(data=models.F("entry__data")).annotate(
            checker=KT("data__telephoned__checked_by")
        )

    @text_withheld()
    def _select(self, query: str, **more: Any) -> list[tuple]:
        handled: list[int] = []
        if person := self.wanted.person:
            by_them = models.Q(sent_by__email=person) | models.Q(checker=person)
            handled = list(self._submissions().filter(by_them).values_list("id", flat=True))
        known: dict[str, Any] = {
            "unsealed": [each.id for each in self.unsealed],
            "sealed": [each.id for each in self.sealed],
            "handled": handled,
        }
        with connection.cursor() as cursor:
            cursor.execute(_CHOSEN + query, asdict(self.wanted) | known | more)
            rows: list[tuple] = cursor.fetchall()
        return rows


def choices(default: Default) -> Choices:
    """Of lots, all that were offered: which of them were bid on may be sealed."""
    lots = Lot.objects.filter(round__default=default).values_list("code", flat=True)
    return {
        **rounds_and_firms(default),
        "lot": {code: code for code in lots},
        "person": {each.email: f"{each.name} ({each.email})" for each in Person.objects.all()},
        "state": {value: str(label) for value, label in State.choices},
    }
