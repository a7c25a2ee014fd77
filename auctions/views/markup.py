"""The cells that a page has by the thousand. A template would take several times as long.

Every value goes through `escape` here.
"""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from django.utils.safestring import SafeString

from auctions.views.typed import Row


def hidden(fields: Iterable[tuple[str, str]]) -> SafeString:
    return SafeString(
        "".join(
            f'<input type="hidden" name="{escape(name)}" value="{escape(value)}">'
            for name, value in fields
        )
    )


def bid_inputs(lot: str, row: Mapping[str, Any], labels: Sequence[str]) -> SafeString:
    """What follows from the typed figure shows in the other cells as a placeholder."""
    return SafeString(
        "".join(
            f'<td class="cell"><input name="{name}" value="{escape(row[name])}"'
            f' placeholder="{escape(row["derived"].get(name, ""))}"'
            f' aria-label="{escape(f"{lot} {label}")}"'
            f' aria-invalid="{str(name == row["error_in"]).lower()}"></td>'
            for name, label in zip(Row._fields, labels, strict=True)
        )
    )


def further_rows(lot: str, rows: Iterable[Mapping[str, Any]], labels: Sequence[str]) -> SafeString:
    """A lot's bids after its first, which shares a row with the lot's own facts."""
    return SafeString(
        "".join(
            f'<tr><td colspan="7"></td>{bid_inputs(lot, row, labels)}'
            f"<td>{hidden([('lot', lot)])}</td>"
            f'<td class="n cash">{escape(row["cash"])}</td><td></td><td class="notes">'
            f'<span class="remark {escape(row["tone"])}">{escape(row["remark"])}</span></td></tr>'
            for row in rows
        )
    )


def number_cells(*texts: str) -> SafeString:
    return SafeString("".join(f'<td class="n">{escape(text)}</td>' for text in texts))
