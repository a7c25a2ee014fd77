"""Loads reference prices."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db import transaction

from bonds.models import PRICE_PLACES, RATIO_PLACES, Issue, Price
from bonds.names import IssueNames
from bonds.rules.kinds import Kind
from bonds.services.storing import Batch
from sheets.columns import Code, Day, Per100
from sheets.faults import Fault, fault, refuse_any
from sheets.loaded import Loaded
from sheets.tables import Row, read_table

COLUMNS = (
    Code("issue", "銘柄", aliases=("銘柄コード",)),
    Day("date", "基準日", aliases=("day", "日付")),
    Per100("price", "単価", aliases=("clean_price", "価格", "基準価格"), places=PRICE_PLACES),
    Per100("index_ratio", "連動係数", required=False, places=RATIO_PLACES),
)
EXAMPLE = [
    ("10Y-901", date(2026, 4, 1), Decimal("99.125"), None),
    ("IL-901", date(2026, 4, 1), Decimal("101.250"), Decimal("1.02345")),
]


@transaction.atomic
def load(content: bytes) -> Loaded:
    table = read_table(content, COLUMNS)
    names = IssueNames()
    prices = Batch(Price, key=["issue_id", "day"], values=["clean_price", "index_ratio"])
    for row in table.rows:
        with table.checking(row, "issue"):
            prices.add(_price(names.find(row["issue"]), row), row)
    table.refuse_if_faulty()
    return prices.store(Price.objects.filter(day__in={price.day for price in prices.records}))


def _price(issue: Issue, row: Row) -> Price:
    refuse_any(_faults(issue, row))
    ratio = row["index_ratio"] if issue.kind == Kind.INFLATION_LINKED else None
    return Price(issue=issue, day=row["date"], clean_price=row["price"], index_ratio=ratio)


def _faults(issue: Issue, row: Row) -> Iterator[Fault]:
    ratio = row["index_ratio"]
    if row["price"] <= 0:
        yield fault("bad_price", "A price must be above zero.", field="price")
    if issue.kind != Kind.INFLATION_LINKED:
        if ratio not in (None, 1):
            yield fault(
                "not_linked",
                "Only an inflation-linked bond has an index ratio. Leave this empty.",
                field="index_ratio",
            )
    elif ratio is None:
        yield fault(
            "missing", "An inflation-linked bond needs its index ratio.", field="index_ratio"
        )
    elif not 0 < ratio < 10:
        yield fault(
            "out_of_range",
            "An index ratio is above 0 and below 10, such as 1.02345.",
            field="index_ratio",
        )
