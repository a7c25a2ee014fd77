"""What a firm's margin would be with more trades. It stores nothing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from bonds.pricing import business_calendar
from journal import clock
from margin.gathering import gather_for
from margin.models import MarginSettings
from margin.positions import lines_by_account, unsettled
from margin.rules.holdings import Line
from participants.models import Firm
from sheets.faults import Fault


class Leg(NamedTuple):
    """Face and cash are positive where the firm would receive them."""

    issue: str
    settles_on: date
    face: int
    cash_yen: int


@dataclass(frozen=True)
class WhatIf:
    """A figure that cannot be told is None, and `faults` says why."""

    now_yen: int | None
    then_yen: int | None
    faults: Sequence[Fault] = ()
    then_by_account: Mapping[int, int] = field(default_factory=dict, compare=False)

    @property
    def change_yen(self) -> int | None:
        if self.now_yen is None or self.then_yen is None:
            return None
        return self.then_yen - self.now_yen


def what_if(firm: Firm, legs: Iterable[tuple[str, date, int, int]]) -> WhatIf:
    """Both figures are worked as run 1 is, on every trade so far and today's parameters."""
    day = business_calendar().on_or_after(clock.today())
    gathered = gather_for(firm, day, MarginSettings.current().figures)
    calculation = gathered.calculation
    accounts = calculation.accounts_by_firm[firm.pk]
    obligations = unsettled(gathered.snapshot).filter(account__in=accounts, settles_on__gte=day)
    held = dict(lines_by_account(obligations, calculation.inputs.day_before))
    now = [(account, held.get(account, [])) for account in accounts]
    first, before = now[0]
    after = _with(before, (Leg(*each) for each in legs), day)

    if gaps := [gap for each in now for gap in calculation.gaps(*each)]:
        return WhatIf(None, None, gathered.reasons(list(dict.fromkeys(gaps))))
    margins = [calculation.margin(*each).requirement_yen for each in now]
    if gaps := calculation.gaps(first, after):
        return WhatIf(sum(margins), None, gathered.reasons(gaps))
    then = dict(zip(accounts, margins, strict=True))
    then[first] = calculation.margin(first, after).requirement_yen
    return WhatIf(sum(margins), sum(then.values()), then_by_account=then)


def _with(lines: Iterable[Line], legs: Iterable[Leg], day: date) -> list[Line]:
    netted = {(line.issue, line.settles_on): line for line in lines}
    for leg in legs:
        key = leg.issue, max(leg.settles_on, day)
        line = netted.get(key) or Line(*key, face=0, cash_yen=0)
        netted[key] = line._replace(
            face=line.face + leg.face, cash_yen=line.cash_yen + leg.cash_yen
        )
    return list(netted.values())
