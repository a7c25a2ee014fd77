"""What a check can find. A finding names a place and never a value, which might be sealed."""

from typing import TypedDict

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class Problem(TextChoices):
    ENTRY_CHANGED = "entry_changed", _("This entry does not match its hash or its signature.")
    CHAIN_BROKEN = "chain_broken", _("An entry is missing or out of place here.")
    WRONG_HEAD = "wrong_head", _("This chain does not end where its head says.")
    CUT_SHORT = "cut_short", _("This chain has lost an entry that an earlier check saw.")
    ROW_CHANGED = "row_changed", _("This row differs from the journal.")
    ROW_MISSING = "row_missing", _("The journal records this row, but it is gone.")
    ROW_ADDED = "row_added", _("The journal does not record this row.")
    ORPHANS = "orphans", _("Some rows refer to rows that do not exist.")
    NO_WITNESS = "no_witness", _("This file in the key directory cannot be read or written.")
    UNFINISHED = "unfinished", _("The check could not be completed. Read the worker's log.")


class Finding(TypedDict):
    problem: str
    table: str
    place: str
    columns: list[str]


def finding(problem: Problem, table: str = "", place: str = "", *columns: str) -> Finding:
    return Finding(problem=problem.value, table=table, place=place[:200], columns=list(columns))
