"""The rows of a hedge. Each entry stores one, and none is ever changed."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from journal.models import Entry

if TYPE_CHECKING:
    from auctions.integrity.expected import Expected, Row


def _stores(
    table: str, key: str, *columns: str, **renamed: str
) -> "Callable[[Expected, Entry, Row], None]":
    def handler(expected: "Expected", entry: Entry, data: "Row") -> None:
        expected.add(
            table,
            data[key],
            default__code=entry.stream_id,
            recorded_by=entry.actor,
            recorded_at=entry.at,
            **{column: data[renamed.get(column, column)] for column in (*columns, *renamed)},
        )

    return handler


HANDLERS = {
    "hedge.filled": _stores(
        "hedge_fill", "fill", "side", "contracts", "price", "traded_at", "trading_day", uuid="id"
    ),
    "hedge.priced": _stores("settlement_price", "number", "trading_day", "price"),
    "hedge.halted": _stores(
        "futures_halt", "halt", "reached_at", "trading_day", "stops_at", "widens_at"
    ),
    "hedge.reversed": _stores("hedge_reversal", "number", "fill", "halt", "reason"),
}
