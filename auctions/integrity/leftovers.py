"""The rows that trades outside a round, and costs, should have left."""

from typing import TYPE_CHECKING

from journal.models import Entry

if TYPE_CHECKING:
    from auctions.integrity.expected import Expected, Row


def _trade(expected: "Expected", entry: Entry, trade: "Row", kind: str) -> None:
    expected.add(
        "trade",
        trade["trade"],
        kind=kind,
        award=None,
        line__default__code=entry.stream_id,
        line__code=trade["line"],
        firm__code=trade["firm"],
        counterparty=trade.get("counterparty", ""),
        amount_per_100=trade.get("amount_per_100"),
        recorded_by=entry.actor,
        traded_at=entry.at,
        **{name: trade[name] for name in ("face", "cash_yen", "settles_on")},
    )
    if trade["firm"]:
        expected.oblige(entry, trade["firm"], trade)


def _recorded(expected: "Expected", entry: Entry, data: "Row") -> None:
    _trade(expected, entry, data, data["how"])


def _torn_up(expected: "Expected", entry: Entry, data: "Row") -> None:
    for trade in data["trades"]:
        _trade(expected, entry, trade, "tear_up")


def _redeemed(expected: "Expected", entry: Entry, data: "Row") -> None:
    _trade(expected, entry, data, "redemption")


def _cost(expected: "Expected", entry: Entry, data: "Row") -> None:
    expected.add(
        "cost",
        entry.stream_id,
        data["cost"],
        kind=data["what"],
        amount_yen=data["amount_yen"],
        note=data["note"],
        reverses__number=data["reverses"],
        recorded_by=entry.actor,
        recorded_at=entry.at,
    )


HANDLERS = {
    "trade.recorded": _recorded,
    "line.torn_up": _torn_up,
    "line.redeemed": _redeemed,
    "cost.recorded": _cost,
}
