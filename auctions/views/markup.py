"""The cells that a page has by the thousand. A template would take several times as long.

All text but a number or a date goes through `escape` here.
"""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from django.utils.safestring import SafeString

from auctions import words
from auctions.rules.lots import ValuedLine
from auctions.views.typed import Row
from doors import figures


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


def lot_facts(line: ValuedLine) -> dict[str, SafeString]:
    """A second-stage lot's own cells, and the attributes by which scripts sort and filter it."""
    valuation, bond = line.valuation, line.valuation.bond
    later = escape(line.code.removeprefix(line.issue))
    source = escape(f"{words.price_source(valuation)} {valuation.priced_on}")
    curve_mark = f'<abbr title="{source}">*</abbr>' if valuation.from_curve else ""
    return {
        "attributes": SafeString(
            f'data-side="{line.side}" data-face="{line.gross_face}"'
            f' data-price="{valuation.clean_price}" data-rate="{valuation.simple_yield}"'
        ),
        "cells": SafeString(
            f'<th scope="row" title="{escape(line.isin)}">{escape(line.issue)}'
            f"{later and f'<small>{later}</small>'}</th>"
            f"<td>{bond.coupon:f}% {bond.matures_on}</td>"
            f"<td>{escape(words.your_side(line.side))}</td>"
            f'<td class="n">{line.gross_face:,}</td>'
            f'<td class="n">{figures.price(valuation.clean_price)}{curve_mark}</td>'
            f'<td class="n">{figures.price(valuation.simple_yield)}</td>'
            f'<td class="n">{figures.amount(figures.rough(line.fair_per_100))}</td>'
        ),
    }


def bid_cells(lot: str, side: str, numbers: Sequence[str], cash: str, far_off: str) -> SafeString:
    """One bid in a review or a receipt. A first-stage lot has no one side."""
    warning = far_off and f' <span class="state warning">{escape(far_off)}</span>'
    return SafeString(
        f'<th scope="row">{escape(lot)}</th>'
        + (side and f"<td>{escape(side)}</td>")
        + "".join(f'<td class="n">{escape(number)}</td>' for number in numbers)
        + f"<td>{escape(cash)}{warning}</td>"
    )
