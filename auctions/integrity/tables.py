"""Each table against the rows that the journal expects, in both directions."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Count, QuerySet, Sum

from auctions import models
from auctions.integrity.expected import Expected, Key, Row
from auctions.integrity.findings import Finding, Problem, finding
from auctions.rules import draw, submissions
from journal.models import Stream
from journal.services import plain
from margin.models import Backing, Obligation
from participants.models import Person


@dataclass(frozen=True)
class Sealed:
    """Columns of which the journal holds only a hash, and whether they still give it."""

    columns: tuple[str, ...]
    match: Callable[[Row], bool]


@dataclass(frozen=True)
class Table:
    rows: QuerySet
    key: tuple[str, ...]
    sealed: Sealed | None = None


def _gives_commitment(row: Row) -> bool:
    return bool(draw.commitment(bytes.fromhex(row["secret"])).hex() == row["commitment"])


def _gives_digest(row: Row) -> bool:
    content = row["round__code"], row["firm__code"], str(row["uuid"]), row["lots"]
    return bool(submissions.digest(*content).hex() == row["digest"])


_FROZEN = ("default__code", "obligation__issue__code")
_CALL = ("round__code", "firm__code", "caller")
_LOT = ("lot__round__code", "lot__code")
TABLES = {
    "default": Table(models.Default.objects.all(), ("code",)),
    "backing": Table(Backing.objects.all(), ("code",)),
    "line": Table(models.Line.objects.all(), ("default__code", "code")),
    "frozen": Table(
        models.FrozenObligation.objects.values(*_FROZEN)
        .annotate(face=Sum("obligation__face"), cash_yen=Sum("obligation__cash_yen"))
        .exclude(face=0, cash_yen=0),
        _FROZEN,
    ),
    "proposal": Table(models.Proposal.objects.all(), ("id",)),
    "round": Table(models.Round.objects.all(), ("code",), Sealed(("secret",), _gives_commitment)),
    "invitation": Table(models.Invitation.objects.all(), ("round__code", "firm__code")),
    "bid_stream": Table(Stream.objects.filter(name__regex=r"^D\d+-R\d+/"), ("name",)),
    "lot": Table(models.Lot.objects.all(), ("round__code", "code")),
    "lot_line": Table(models.LotLine.objects.all(), (*_LOT, "line__code")),
    "intervention": Table(models.Intervention.objects.all(), ("round__code", "kind", "made_at")),
    "undertaking": Table(models.Undertaking.objects.all(), ("default__code", "firm__code")),
    "telephoned": Table(
        models.TelephonedBid.objects.values(*_CALL).annotate(calls=Count("id")), _CALL
    ),
    "submission": Table(
        models.Submission.objects.all(),
        ("round__code", "firm__code", "position"),
        Sealed(("uuid", "lots"), _gives_digest),
    ),
    "tally": Table(models.Tally.objects.all(), ("round__code",)),
    "decision": Table(models.Decision.objects.all(), _LOT),
    "award": Table(models.Award.objects.all(), (*_LOT, "rank")),
    "trade": Table(models.Trade.objects.all(), ("code",)),
    "cost": Table(models.Cost.objects.all(), ("default__code", "number")),
    "obligation": Table(Obligation.objects.filter(snapshot=None), ("code",)),
    "hedge_fill": Table(models.HedgeFill.objects.all(), ("id",)),
    "hedge_reversal": Table(models.HedgeReversal.objects.all(), ("id",)),
    "futures_halt": Table(models.FuturesHalt.objects.all(), ("id",)),
    "settlement_price": Table(models.SettlementPrice.objects.all(), ("id",)),
    "final_loss": Table(models.FinalLoss.objects.all(), ("default__code",)),
    "check": Table(models.IntegrityCheck.objects.exclude(finished_at=None), ("id",)),
}


def compare(expected: Expected) -> tuple[int, list[Finding]]:
    """How many rows were read, and what is wrong with them."""
    for person, email in Person.objects.values_list("id", "email"):
        expected.addresses[person].add(email)
    counts = {name: table.rows.all().count() for name, table in TABLES.items()}
    return sum(counts.values()), [
        found
        for name, table in TABLES.items()
        for found in _compare(table, counts[name], dict(expected.rows[name]), expected.addresses)
    ]


def _compare(
    table: Table, count: int, due: dict[Key, Row], addresses: Mapping[int, set[str]]
) -> Iterator[Finding]:
    name, sealed = table.rows.model._meta.db_table, table.sealed
    columns = {*table.key, *(column for row in due.values() for column in row)}
    columns.update(sealed.columns if sealed else ())
    for row in table.rows.order_by().values(*columns).iterator(200):
        count -= 1
        key = tuple(plain(row[column]) for column in table.key)
        if (recorded := due.pop(key, None)) is None:
            yield finding(Problem.ROW_ADDED, name, " ".join(key))
            continue
        changed = [
            column
            for column, value in recorded.items()
            if not _agrees(column, row[column], value, addresses)
        ]
        if sealed and not _holds(sealed, row):
            changed += sealed.columns
        if changed:
            yield finding(Problem.ROW_CHANGED, name, " ".join(key), *changed)
    for key in due:
        yield finding(Problem.ROW_MISSING, name, " ".join(key))
    if count:  # a superuser is not held to foreign keys, and a join hides such a row
        yield finding(Problem.ORPHANS, name)


def _agrees(
    column: str, stored: object, recorded: object, addresses: Mapping[int, set[str]]
) -> bool:
    if column.endswith("_by") and isinstance(stored, int):
        return recorded in addresses.get(stored, ())
    if isinstance(stored, Decimal) and isinstance(recorded, str):
        return stored == Decimal(recorded)
    if isinstance(recorded, dict | list):
        return stored == recorded
    return bool(plain(stored) == plain(recorded))


def _holds(sealed: Sealed, row: Row) -> bool:
    try:
        return sealed.match(row)
    except ValueError:
        return False
