"""Each requirement in force, set against what is on deposit for it."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from bonds.rules.calendar import Calendar
from margin import collateral
from margin.collateral import Holding
from margin.models import Pot, Purpose, Run
from margin.requirements import fund_by_firm, margin_by_account
from margin.rules.schedule import Slot, current_slot
from participants.models import Firm


@dataclass(frozen=True)
class Cover:
    pot: Pot
    requirement_yen: int | None  # None if none has ever been computed
    run: Run | None
    holdings: list[Holding]

    @property
    def deposited_yen(self) -> int:
        return collateral.totals(self.holdings)[self.pot]

    @property
    def shortfall_yen(self) -> int:
        return max(0, (self.requirement_yen or 0) - self.deposited_yen)

    @property
    def excess_yen(self) -> int:
        return max(0, self.deposited_yen - (self.requirement_yen or 0))

    @property
    def unvalued(self) -> list[Holding]:
        return [each for each in self.holdings if each.fault]


def covers(at: datetime, firm: Firm | None = None) -> dict[Pot, Cover]:
    """Every pot that has a requirement or holds something."""
    required: dict[Pot, tuple[int | None, Run | None]] = {}
    for account_id, margin in margin_by_account(firm).items():
        pot = Pot(margin.account.firm_id, Purpose.MARGIN, account_id)
        required[pot] = margin.requirement_yen, margin.run
    for firm_id, fund in fund_by_firm().items():
        if firm is None or firm.pk == firm_id:
            required[Pot(firm_id, Purpose.FUND)] = fund.requirement_yen, fund.run
    held = defaultdict(list)
    for each in collateral.holdings(firm, at):
        held[each.pot].append(each)
    return {
        pot: Cover(pot, *required.get(pot, (None, None)), held[pot]) for pot in [*required, *held]
    }


def awaited_run(now: datetime, calendar: Calendar) -> Slot | None:
    """The run whose hour has come but which is not made yet. Until it is, requirements are old."""
    current, latest = current_slot(now, calendar), Run.objects.values_list("day", "number").first()
    return current if latest and latest < current else None
