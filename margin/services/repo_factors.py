"""The house's repo factor for each month, typed or loaded."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db import transaction

from bonds.services.storing import Batch
from journal import services as journal
from margin.models import RepoFactor
from margin.services.review_inputs import AS_OF, add_differing, value_faults
from participants.models import Person, Role
from participants.roles import require
from sheets.columns import Percent
from sheets.faults import Fault, fault, refuse_any
from sheets.loaded import Loaded
from sheets.tables import read_table

COLUMNS = (
    AS_OF,
    Percent("factor", "レポレート変動リスクファクター", aliases=("repo_factor", "ファクター")),
)
EXAMPLE = [(date(2026, 4, 1), Decimal("0.25"))]

_KEY = ["as_of"]
_HIGHEST_PERCENT = 20


@transaction.atomic
def enter_repo_factor(*, by: Person, as_of: date, factor: Decimal) -> Loaded:
    require(by, Role.STAFF)
    stored = add_differing(RepoFactor, [_checked(as_of, factor)], _KEY)
    if not stored.unchanged:
        journal.record(journal.HOUSE, "repo_factor.entered", by, as_of=as_of, factor=factor)
    return stored


@transaction.atomic
def load(content: bytes) -> Loaded:
    table = read_table(content, COLUMNS)
    factors = Batch(RepoFactor, key=_KEY, values=["value"])
    for row in table.rows:
        with table.checking(row, "as_of"):
            factors.add(_checked(row["as_of"], row["factor"]), row)
    table.refuse_if_faulty()
    return add_differing(RepoFactor, factors.records, _KEY)


def _checked(as_of: date, factor: Decimal) -> RepoFactor:
    refuse_any(_faults(as_of, factor))
    return RepoFactor(as_of=as_of, value=factor)


def _faults(as_of: date, factor: Decimal) -> Iterator[Fault]:
    if as_of.day != 1:
        yield fault("not_a_review_day", "Give the first day of the month.", field="as_of")
    yield from value_faults(factor, most=_HIGHEST_PERCENT, field="factor")
