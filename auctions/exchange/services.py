"""Executing a trial, which only a drill may do."""

from django.db import transaction

from auctions.exchange.trial import Terms, try_line
from auctions.locks import lock_default
from auctions.models import Default, Line, Trade
from auctions.services.leftovers import record_trade
from participants.models import Person, Role
from participants.roles import require
from sheets.faults import Conflict, Refused


@transaction.atomic
def execute(
    *,
    by: Person,
    default: Default,
    line: Line,
    content: bytes,
    terms: Terms,
    seen_open_face: int,
    seen_cash_yen: int,
    advice: str,
    acknowledged: bool = False,
) -> list[Trade]:
    """Record a market trade at each price that fills, if the figures are still those seen."""
    require(by, Role.STAFF)
    if not default.is_drill:
        raise Conflict.because(
            "not_a_drill",
            "Only a drill can execute against uploaded orders. Trade through a broker, and then"
            " record the market trade.",
        )
    lock_default(default)
    trial = try_line(by=by, default=default, line=line, content=content, terms=terms)
    if (trial.valued.gross_face, trial.cash_yen) != (seen_open_face, seen_cash_yen):
        raise Conflict.because(
            "trial_changed",
            "The open face or the cash has changed since you saw it. Check that this was not"
            " already executed, and look at the new figures.",
        )
    if not trial.fills:
        raise Refused.because("nothing_fills", "Nothing would fill, so there is nothing to record.")
    return [
        record_trade(
            by=by,
            default=default,
            line=line,
            kind=Trade.Kind.MARKET,
            face=each.face,
            amount_per_100=each.amount_per_100,
            counterparty=f"Simulated exchange, orders {trial.seed[:12]}",
            advice=advice,
            acknowledged=acknowledged,
        )
        for each in trial.slices
    ]
