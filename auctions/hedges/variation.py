"""What a default's hedge has gained, and whether that figure is final."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from auctions.models import Default, FuturesHalt, FuturesSettings, HedgeFill, SettlementPrice
from bonds.pricing import business_calendar
from bonds.rules import futures
from journal import clock
from sheets.faults import Fault, fault


def current_timetable() -> futures.Timetable:
    return futures.Timetable(FuturesSettings.current(), business_calendar())


def standing_fills(default: Default) -> list[futures.Fill]:
    return [
        futures.Fill(row.trading_day, futures.SIGNS[row.side] * row.contracts, row.price)
        for row in HedgeFill.objects.filter(default=default, reversal=None)
    ]


def standing_halts(default: Default) -> list[futures.Halt]:
    rows = FuturesHalt.objects.filter(default=default, reversal=None)
    return [futures.Halt(row.trading_day, row.stops_at, row.widens_at) for row in rows]


def standing_prices(default: Default) -> dict[date, Decimal]:
    return dict(SettlementPrice.objects.filter(default=default).values_list("trading_day", "price"))


def gain_yen(default: Default) -> int:
    """Negative for a loss. It runs to the last trading day for which it is known."""
    fills = standing_fills(default)
    return futures.gain_yen(fills, standing_prices(default)) if fills else 0


def by_day(default: Default) -> list[futures.Variation]:
    if not (fills := standing_fills(default)):
        return []
    timetable = current_timetable()
    through = timetable.last_ended(clock.now())
    return list(futures.variations(fills, standing_prices(default), timetable.calendar, through))


def blockers(default: Default) -> Iterator[Fault]:
    """While there is any, `gain_yen` is not final."""
    days = by_day(default)
    if days and days[-1].position:
        yield fault(
            "hedge_open",
            "Futures contracts still held: %(count)s. Close the hedge.",
            count=abs(days[-1].position),
        )
    if unpriced := [str(each.trading_day) for each in days if each.to_date_yen is None]:
        yield fault(
            "no_settlement_price",
            "The hedge has no settlement price for %(days)s.",
            days=", ".join(unpriced),
        )
