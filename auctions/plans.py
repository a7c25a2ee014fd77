"""What staff mean to announce, and what stands in its way."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet

from auctions.dates import check_horizon
from auctions.models import Default, RuleSettings, Stage
from auctions.portfolio import READY_FOR, Holding, holdings
from auctions.rules.bids import BidRules, check_amount, check_yen
from auctions.rules.lots import ValuedLot
from auctions.rules.maturities import band_names
from auctions.rules.timing import to_the_second
from bonds.pricing import business_calendar
from journal import clock
from participants.models import Firm
from sheets.dates import JST
from sheets.faults import Fault, Refused, fault
from sheets.text import parse_code

WHOLE_PORTFOLIO = "ALL"
DRILL_LENGTH = timedelta(minutes=30)


@dataclass(frozen=True)
class LotPlan:
    code: str
    lines: Sequence[str]
    reserve_yen: int | None = None
    reserve_per_100: Decimal | None = None


@dataclass(frozen=True)
class Plan:
    stage: Stage
    opens_at: datetime  # if that has passed by the approval, the round opens then
    closes_at: datetime
    lots: Sequence[LotPlan]
    uniform: bool = False
    whole_lots: bool = False
    accepts_stale_prices: bool = False

    def __post_init__(self) -> None:
        for name in ("opens_at", "closes_at"):
            object.__setattr__(self, name, to_the_second(getattr(self, name)))

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Plan":
        lots = [
            LotPlan(
                lot["code"],
                lot["lines"],
                lot["reserve_yen"] and int(lot["reserve_yen"]),
                lot["reserve_per_100"] and Decimal(lot["reserve_per_100"]),
            )
            for lot in stored["lots"]
        ]
        times = {name: datetime.fromisoformat(stored[name]) for name in ("opens_at", "closes_at")}
        return cls(**{**stored, **times, "stage": Stage(int(stored["stage"])), "lots": lots})


@dataclass(frozen=True)
class Prospect:
    """The round that a plan would make if it were approved now."""

    lots: list[ValuedLot]
    invitees: list[Firm]
    blockers: list[Fault]
    settings: RuleSettings


def usual_hours(default: Default, stage: Stage, now: datetime) -> tuple[datetime, datetime]:
    """The stage's next hours on a business day. A drill starts at once."""
    if default.is_drill:
        start = now.replace(second=0, microsecond=0)
        return start, start + DRILL_LENGTH
    opens, closes = RuleSettings.current().hours(stage)
    calendar, today = business_calendar(), clock.tokyo_date(now)
    is_too_late = now >= datetime.combine(today, closes, JST)
    day = calendar.after(today) if is_too_late else calendar.on_or_after(today)
    return datetime.combine(day, opens, JST), datetime.combine(day, closes, JST)


def ready_for(default: Default, stage: Stage, on: date) -> list[Holding]:
    return [each for each in holdings(default, on) if each.state is READY_FOR[stage]]


def usual_lots(stage: Stage, ready: Sequence[Holding]) -> list[LotPlan]:
    """The whole portfolio in the first stage, and a lot for each line in the second."""
    codes = [each.line.code for each in ready]
    if stage is Stage.SECOND:
        return [LotPlan(code, [code]) for code in codes]
    return [LotPlan(WHOLE_PORTFOLIO, codes)] if codes else []


def lots_by_band(ready: Sequence[Holding]) -> list[LotPlan]:
    lines: dict[str, list[str]] = {band: [] for band in band_names()}
    for each in ready:
        # A line with no price blocks the announcement whichever lot it is in.
        lines[each.valued.band if each.valued else band_names()[0]].append(each.line.code)
    return [LotPlan(band, codes) for band, codes in lines.items() if codes]


def survivors(default: Default) -> QuerySet[Firm]:
    """A drill's defaulter is in default only for the drills that run beside it."""
    failed = Q(is_drill=False) | Q(id=default.id)
    if default.is_drill:
        failed |= Q(ended_at=None)
    return Firm.objects.exclude(id__in=Default.objects.filter(failed).values("firm"))


def invitees(default: Default) -> QuerySet[Firm]:
    """All survivors but the defaulter's affiliates and the suspended."""
    firms = survivors(default).filter(is_suspended=False)
    return firms.exclude(group=default.firm.group_id) if default.firm.group_id else firms


def examine(default: Default, plan: Plan, now: datetime) -> Prospect:
    firms, settings = list(invitees(default)), RuleSettings.current()
    if wrong_dates := [
        *check_horizon(plan.opens_at, now, "opens_at"),
        *check_horizon(plan.closes_at, now, "closes_at"),
    ]:
        return Prospect([], firms, wrong_dates, settings)
    ready = {
        each.line.code: each
        for each in ready_for(default, plan.stage, clock.tokyo_date(plan.closes_at))
    }
    lots = [
        ValuedLot(lot.code, lines, lot.reserve_yen, lot.reserve_per_100)
        for lot in plan.lots
        if (
            lines := tuple(
                valued for code in lot.lines if code in ready and (valued := ready[code].valued)
            )
        )
    ]
    offered = [ready[code] for lot in plan.lots for code in lot.lines if code in ready]
    blockers = [
        *_check_times(default, plan, now),
        *_check_lots(plan, ready),
        *(each.unpriced for each in offered if each.unpriced),
        *_check_reserves(plan, lots, BidRules(tick=settings.tick)),
    ]
    if not plan.accepts_stale_prices:
        blockers += _check_freshness(lots, settings, clock.tokyo_date(now))
    if not firms:
        blockers.append(fault("no_invitees", "No firm can be invited. Load or reinstate some."))
    if default.ended_at:
        blockers.append(fault("default_ended", "This default has ended."))
    return Prospect(lots, firms, blockers, settings)


def _check_times(default: Default, plan: Plan, now: datetime) -> Iterator[Fault]:
    if plan.closes_at <= now:
        yield fault("close_has_passed", "The close must be in the future.", field="closes_at")
    elif plan.closes_at <= plan.opens_at:
        yield fault(
            "closes_before_opening", "The close must follow the opening.", field="closes_at"
        )
    yield from check_business_day(default, max(plan.opens_at, now), field="opens_at")
    yield from check_business_day(default, plan.closes_at, field="closes_at")


def check_business_day(default: Default, at: datetime, field: str | None = None) -> Iterator[Fault]:
    day = clock.tokyo_date(at)
    if not default.is_drill and not business_calendar().is_open(day):
        yield fault("closed_day", "%(day)s is not a business day.", field=field, day=day)


def _check_lots(plan: Plan, ready: Mapping[str, Holding]) -> Iterator[Fault]:
    placed = Counter(code for lot in plan.lots for code in lot.lines)
    if not placed:
        yield fault("no_lots", "There is nothing to offer in this stage.", field="lots")
    for code, count in placed.items():
        if code not in ready:
            yield fault(
                "line_not_ready",
                "Line %(line)s cannot be offered in this stage now.",
                field="lots",
                line=code,
            )
        elif count > 1:
            yield fault(
                "line_twice", "Line %(line)s is in more than one lot.", field="lots", line=code
            )
    for code, count in Counter(lot.code for lot in plan.lots).items():
        if count > 1:
            yield fault("lot_twice", "Two lots have this code.", field="lots", lot=code)
    if plan.stage is Stage.SECOND:
        for lot in plan.lots:
            if list(lot.lines) != [lot.code]:
                yield fault(
                    "not_one_line",
                    "A second-stage lot is one line, under that line's code.",
                    lot=lot.code,
                )
        return
    for lot in plan.lots:
        yield from _check_code(lot.code)
        if not lot.lines:
            yield fault("empty_lot", "This lot has no lines.", lot=lot.code)
    for code in ready:
        if code not in placed:
            yield fault("line_left_out", "Line %(line)s is in no lot.", field="lots", line=code)
    if plan.uniform or plan.whole_lots:
        yield fault(
            "second_stage_only", "Uniform pricing and whole lots are options of the second stage."
        )


def _check_code(code: str) -> Iterator[Fault]:
    """A bid sheet names a lot by its code, so the code must be one that reads back as itself."""
    try:
        usual = parse_code(code)
    except Refused as refusal:
        yield refusal.faults[0].at(field="lots")
    else:
        if usual != code:
            yield fault("bad_code", "Write this code as %(code)s.", field="lots", code=usual)


def _check_reserves(plan: Plan, lots: Sequence[ValuedLot], rules: BidRules) -> Iterator[Fault]:
    for lot in lots:
        if (lot.reserve_per_100 if plan.stage is Stage.FIRST else lot.reserve_yen) is not None:
            yield fault(
                "wrong_reserve",
                "A reserve is in yen in the first stage, and per ¥100 in the second.",
                lot=lot.code,
            )
        elif lot.reserve_yen is not None and (found := check_yen(lot.reserve_yen)):
            yield found.at(lot=lot.code, field="reserve_yen")
        elif lot.reserve_per_100 is not None and len(lot.lines) == 1:
            found = check_amount(lot.terms, lot.reserve_per_100, rules)
            if found:
                yield found.at(lot=lot.code, field="reserve_per_100")


def _check_freshness(lots: Sequence[ValuedLot], settings: RuleSettings, today: date) -> list[Fault]:
    calendar, oldest = business_calendar(), today
    for _ in range(settings.stale_after_days):
        oldest = calendar.before(oldest)
    stale = [line for lot in lots for line in lot.lines if line.valuation.priced_on < oldest]
    if not stale:
        return []
    first = min(stale, key=lambda line: line.valuation.priced_on)
    return [
        fault(
            "stale_prices",
            "Lines with a stale price: %(count)s. The oldest is %(line)s, from %(day)s."
            " Load newer prices, or accept these.",
            field="accepts_stale_prices",
            count=len(stale),
            line=first.code,
            day=first.valuation.priced_on,
        )
    ]
