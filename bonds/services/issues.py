"""Loads issues, from a plain table or the Ministry of Finance's workbook.

A value that a file leaves out stays as it is stored. So the ministry's list, which has no ISINs
and no floaters' coupons, can be loaded again without undoing a file that gave them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db import transaction

from bonds.ministry import read_workbook
from bonds.models import COUPON_PLACES, Issue
from bonds.rules.kinds import Kind, check_isin, kind_and_number, looks_like_isin
from bonds.services.storing import Batch
from sheets.columns import Code, Day, Percent, Whole
from sheets.faults import Fault, Refused, fault, refuse_any
from sheets.loaded import Loaded
from sheets.tables import Row, Table, read_table

COLUMNS = (
    Code("issue", "銘柄", aliases=("銘柄コード",)),
    Percent("coupon", "表面利率", aliases=("利率",), required=False, places=COUPON_PLACES),
    Day("maturity", "償還日", aliases=("maturity_date", "matures_on", "償還期日")),
    Day("issue_date", "発行日", aliases=("issued", "issued_on"), required=False),
    Code("isin", "ISINコード", required=False),
    Whole("coupon_day", "利払日", required=False),
)
EXAMPLE = [
    ("10Y-901", Decimal("1.5"), date(2036, 3, 20), date(2026, 4, 1), None, None),
    ("IL-901", Decimal("0.1"), date(2036, 3, 10), date(2026, 4, 1), None, None),
]

_VALUES = ("coupon", "issued_on", "matures_on", "coupon_day", "isin")
_HIGHEST_COUPON = 20


@transaction.atomic
def load(content: bytes) -> Loaded:
    workbook = read_workbook(content)
    tables = workbook.tables if workbook else [read_table(content, COLUMNS)]
    stored = {issue.code: issue for issue in Issue.objects.all()}
    issues = Batch(Issue, key=["code"], values=_VALUES)
    rows: list[tuple[Table, Row, Issue]] = []
    for table in tables:
        for row in table.rows:
            with table.checking(row, "issue"):
                issue = _issue(row, stored)
                issues.add(issue, row)
                rows.append((table, row, issue))
    _check_isins_differ(rows, stored)
    refuse_any(found for table in tables for found in table.faults_in_row_order())
    _release_isins(issues.records, stored)
    return replace(issues.store(stored.values()), notes=workbook.notes if workbook else ())


def _issue(row: Row, stored: Mapping[str, Issue]) -> Issue:
    kind, number = _kind_and_number(row["issue"], stored)
    issue = Issue(code=f"{kind}-{number}", kind=kind.value, number=number)
    before = stored.get(issue.code, issue)
    given = row["coupon"], row["issue_date"], row["maturity"], row["coupon_day"], row["isin"]
    for name, value in zip(_VALUES, given, strict=True):
        setattr(issue, name, getattr(before, name) if value is None else value)
    if kind is Kind.BILL and issue.coupon is None:
        issue.coupon = Decimal(0)
    refuse_any([*_coupon_faults(kind, issue.coupon), *_other_faults(issue)])
    return issue


def _kind_and_number(name: str, stored: Mapping[str, Issue]) -> tuple[Kind, int]:
    if looks_like_isin(name):
        check_isin(name)
        name = next((issue.code for issue in stored.values() if issue.isin == name), name)
    if known := kind_and_number(name):
        return known
    raise Refused.because(
        "bad_issue",
        "Name a new issue by kind and number, such as 10Y-382. The kinds are %(kinds)s.",
        kinds=", ".join(Kind),
    )


def _coupon_faults(kind: Kind, coupon: Decimal | None) -> Iterator[Fault]:
    if kind is Kind.BILL:
        if coupon:
            yield fault("bad_coupon", "A bill has no coupon. Leave this empty.", field="coupon")
    elif coupon is None:
        if kind is not Kind.FLOATER:
            yield fault("missing", "A value is needed here.", field="coupon")
    elif not (0 < coupon <= _HIGHEST_COUPON or (coupon == 0 and kind is Kind.FLOATER)):
        yield fault(
            "bad_coupon",
            "A coupon is in percent, above 0 and at most %(highest)s.",
            field="coupon",
            highest=_HIGHEST_COUPON,
        )


def _other_faults(issue: Issue) -> Iterator[Fault]:
    if issue.issued_on and issue.issued_on >= issue.matures_on:
        yield fault(
            "bad_maturity",
            "The maturity must be after the issue date, %(day)s.",
            field="maturity",
            day=issue.issued_on,
        )
    if issue.coupon_day is not None and not 1 <= issue.coupon_day <= 31:
        yield fault("bad_day", "Give a day of the month, from 1 to 31.", field="coupon_day")
    if issue.isin:
        try:
            check_isin(issue.isin)
        except Refused as refusal:
            yield refusal.faults[0].at(field="isin")


def _check_isins_differ(
    rows: Sequence[tuple[Table, Row, Issue]], stored: Mapping[str, Issue]
) -> None:
    """Judged on how things would stand after the load, so that one file can swap two ISINs."""
    renamed = {issue.code for _, _, issue in rows if issue.isin != _isin_of(issue.code, stored)}
    owners = {issue.isin: code for code, issue in stored.items() if code not in renamed}
    for table, row, issue in rows:
        if issue.isin and (owner := owners.setdefault(issue.isin, issue.code)) != issue.code:
            taken = fault("isin_taken", "This ISIN belongs to %(issue)s.", issue=owner)
            table.blame(row, taken, "isin")


def _release_isins(issues: Sequence[Issue], stored: Mapping[str, Issue]) -> None:
    """The database checks ISINs row by row, so one must be free before it moves."""
    replaced = [new.code for new in issues if _isin_of(new.code, stored) not in ("", new.isin)]
    Issue.objects.filter(code__in=replaced).update(isin="")


def _isin_of(code: str, stored: Mapping[str, Issue]) -> str:
    return stored[code].isin if code in stored else ""
