"""Storing awards, their trades and the winners' new obligations."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db.models import F, Sum
from django.db.models.functions import Abs

from auctions.models import Award, Line, Round, Trade
from auctions.rules.trades import Win
from bonds.pricing import business_calendar
from journal import clock
from journal.tables import copy_rows
from margin.models import Obligation
from participants.models import Account, Firm

_AWARD = ("lot_id", "rank", "firm_id", "amount_per_100", "face", "cash_yen")
_TRADE = ("code", "award_id", "line_id", "firm_id", "face", "cash_yen", "traded_at", "settles_on")
_OBLIGATION = (
    "code",
    "account_id",
    "issue_id",
    "kind",
    "settles_on",
    "face",
    "cash_yen",
    "assumed_at",
)


class Overtraded(Exception):
    """More of a line was traded than the defaulter had. It can only be a fault in the program."""


def store(round: Round, wins: Sequence[Win], now: datetime) -> dict[str, Any]:
    """The caller holds the default's lock. Returns what was stored, for its journal entry."""
    firm_ids = dict(Firm.objects.values_list("code", "id"))
    first_accounts = dict(Account.objects.order_by("-id").values_list("firm__code", "id"))
    lines = {line.code: line for line in round.default.lines.all()}
    calendar, today = business_calendar(), clock.tokyo_date(now)
    next_day = calendar.after(today)
    # Each firm's trades are numbered apart, so that a code says nothing of what rivals won.
    numbers = Counter(
        Trade.objects.filter(award__lot__round=round).values_list("firm__code", flat=True)
    )
    trades, obligations, described = [], [], []
    for win, award_id in zip(wins, _store_awards(round, wins, firm_ids), strict=True):
        own = []
        for leg in win.legs:
            numbers[win.firm] += 1
            line, code = lines[leg.line], f"{round.code}-{win.firm}-T{numbers[win.firm]}"
            settles_on, received = max(line.settles_on, next_day), line.side.sign * leg.face
            trades.append(
                (
                    code,
                    award_id,
                    line.id,
                    firm_ids[win.firm],
                    leg.face,
                    leg.cash_yen,
                    now,
                    settles_on,
                )
            )
            obligations.append(
                (
                    code,
                    first_accounts[win.firm],
                    line.issue_id,
                    Obligation.Kind.OUTRIGHT.value,
                    settles_on,
                    received,
                    leg.cash_yen,
                    now,
                )
            )
            own.append(
                {
                    "trade": code,
                    "line": leg.line,
                    "face": leg.face,
                    "cash_yen": leg.cash_yen,
                    "settles_on": settles_on,
                }
            )
        described.append(
            {"lot": win.lot, "firm": win.firm, "amount_per_100": win.amount_per_100, "trades": own}
        )
    copy_rows(Trade, _TRADE, trades)
    if not round.default.is_drill:
        copy_rows(Obligation, _OBLIGATION, obligations)
    _refuse_overtrading(round)
    closures = sorted(day for day in calendar.special_closures if today < day < next_day)
    return {"next_business_day": next_day, "special_closures": closures, "awards": described}


def _store_awards(round: Round, wins: Sequence[Win], firm_ids: dict[str, int]) -> list[int]:
    lot_ids = dict(round.lots.values_list("code", "id"))
    ranks: Counter[str] = Counter()
    rows = []
    for win in wins:
        ranks[win.lot] += 1
        rows.append(
            (
                lot_ids[win.lot],
                ranks[win.lot],
                firm_ids[win.firm],
                win.amount_per_100,
                win.face,
                win.cash_yen,
            )
        )
    copy_rows(Award, _AWARD, rows)
    stored = Award.objects.filter(lot__round=round).values_list("lot_id", "rank", "id")
    ids = {(lot_id, rank): award_id for lot_id, rank, award_id in stored}
    return [ids[row[:2]] for row in rows]


def _refuse_overtrading(round: Round) -> None:
    lines = Line.objects.filter(default=round.default).annotate(traded=Sum("trades__face"))
    if line := lines.filter(traded__gt=Abs(F("face"))).first():
        raise Overtraded(line.code)
