"""A default's futures. Each record is dated and checked again, and the gain is worked out anew."""

from collections.abc import Callable
from dataclasses import asdict
from datetime import time

from auctions.hedges.rules import Span
from auctions.replay.bundle import Entry
from auctions.replay.ledger import Ledger
from auctions.replay.shapes import (
    CODE,
    DAY,
    DECIMAL,
    FLAG,
    INSTANT,
    TEXT,
    WHOLE,
    Data,
    Shape,
    Wrong,
    fields,
    list_of,
    one_of,
    or_null,
    written,
)
from auctions.replay.walking import Kind, same
from bonds.rules import futures
from bonds.rules.calendar import Calendar
from sheets.faults import Refused

_HOUR = written(r"\d\d:\d\d:\d\d", "a time of day", time.fromisoformat)
_MARKET = fields(
    terms=fields(
        morning_opens=_HOUR,
        morning_closes=_HOUR,
        afternoon_opens=_HOUR,
        afternoon_closes=_HOUR,
        evening_opens=_HOUR,
        evening_closes=_HOUR,
        has_half_days=FLAG,
        limit=DECIMAL,
        widened_limit=DECIMAL,
        contract_bpv_yen=WHOLE,
    ),
    closures=list_of(DAY),
)


def _filled(ledger: Ledger, span: Span, data: Data) -> None:
    hedge, at, price = ledger.hedge, data["traded_at"], data["price"]
    if data["fill"] in hedge.fills:
        raise Wrong(f"Fill {data['fill']} is recorded twice.")
    span.check_fill(at, data["contracts"])
    halts = [each for each in hedge.halts.values() if each]
    day = futures.date_fill(at, price, _timetable(data), hedge.prices, halts)
    same("The trading day", data["trading_day"], day)
    contracts = futures.SIGNS[data["side"]] * data["contracts"]
    hedge.fills[data["fill"]] = futures.Fill(day, contracts, price)


def _priced(ledger: Ledger, span: Span, data: Data) -> None:
    span.check_price(data["trading_day"], data["price"], _timetable(data), ledger.hedge.prices)
    ledger.hedge.prices[data["trading_day"]] = data["price"]


def _halted(ledger: Ledger, span: Span, data: Data) -> None:
    span.check_halt(data["reached_at"])
    halt, halts = (
        futures.halt(_timetable(data), data["reached_at"], data["resumed_at"]),
        ledger.hedge.halts,
    )
    same("The halt", {name: data[name] for name in asdict(halt)}, asdict(halt))
    if any(each and each.trading_day == halt.trading_day for each in halts.values()):
        raise Wrong(f"The limit of {halt.trading_day} had already widened.")
    halts[data["halt"]] = halt


def _reversed(ledger: Ledger, span: Span, data: Data) -> None:
    hedge = ledger.hedge
    if data["halt"] is None and hedge.fills.get(data["fill"]):
        hedge.fills[data["fill"]] = None
    elif data["fill"] is None and hedge.halts.get(data["halt"]):
        hedge.halts[data["halt"]] = None
    else:
        raise Wrong("It must reverse one fill or one halt that still stands.")


def _timetable(data: Data) -> futures.Timetable:
    market = data["market"]
    calendar = Calendar(frozenset(market["closures"]))
    return futures.Timetable(futures.Terms(**market["terms"]), calendar)


def _kind(apply: Callable[[Ledger, Span, Data], None], **shapes: Shape) -> Kind:
    def handler(ledger: Ledger, entry: Entry, data: Data) -> None:
        ledger.require_running()
        declared_at = ledger.bundle.streams[entry.stream][0].at
        try:
            apply(ledger, Span(declared_at, entry.at, ledger.bundle.is_drill), data)
        except Refused as refusal:
            first = refusal.faults[0]
            raise Wrong(f"It should have been refused. {first.template % first.params}") from None
        same("The hedge's gain", data["gain_yen"], ledger.hedge_gain_yen)

    return Kind(fields(gain_yen=WHOLE, **shapes), handler)


KINDS = {
    "hedge.filled": _kind(
        _filled,
        fill=WHOLE,
        id=CODE,
        side=one_of(*futures.SIGNS),
        contracts=WHOLE,
        price=DECIMAL,
        traded_at=INSTANT,
        trading_day=DAY,
        market=_MARKET,
    ),
    "hedge.priced": _kind(_priced, number=WHOLE, trading_day=DAY, price=DECIMAL, market=_MARKET),
    "hedge.halted": _kind(
        _halted,
        halt=WHOLE,
        reached_at=INSTANT,
        resumed_at=or_null(INSTANT),
        trading_day=DAY,
        stops_at=INSTANT,
        widens_at=INSTANT,
        market=_MARKET,
    ),
    "hedge.reversed": _kind(
        _reversed, number=WHOLE, fill=or_null(WHOLE), halt=or_null(WHOLE), reason=TEXT
    ),
}
