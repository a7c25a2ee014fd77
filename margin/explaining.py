"""Opens a stored figure down to the issue, by working it again from what its run kept."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from margin.models import AccountMargin, Fund, FundShare, Run
from margin.rules import fund as fund_rules
from margin.rules.calculation import Calculation
from margin.rules.emergency import Morning
from margin.rules.holdings import Line
from margin.rules.initial import Margin, Past
from margin.rules.market import Quote
from margin.rules.stress import Exposure, Shocks
from margin.run_records import calculation_of, positions_of
from participants.models import Account
from sheets.faults import Refused


@dataclass(frozen=True)
class Emergency:
    multiplier: Decimal
    morning: Morning
    factor_percent: Decimal
    taken_with: Sequence[str]  # the codes of the firms whose margin this account carries


@dataclass(frozen=True)
class Explanation:
    """`margin.workings[basis]` has the issues and offsets of each position that was compared."""

    stored: AccountMargin
    margin: Margin | None  # none if the account stopped, and `stored.faults` says why
    lines: Sequence[Line]
    quotes: Mapping[str, Quote]
    past: Past  # the days that the averages took, highest first
    emergency: Emergency | None


class IssueLoss(NamedTuple):
    issue: str
    value_yen: int
    loss_yen: int


@dataclass(frozen=True)
class FirmStress:
    share: FundShare
    losses_yen: Sequence[tuple[str, int]]  # by scenario, worst first; a gain is negative
    issues: Sequence[IssueLoss]  # in the worst scenario, worst first


@dataclass(frozen=True)
class Driver:
    """A firm, or affiliates that rank as one."""

    shares: Sequence[FundShare]
    excess_yen: int
    is_in_top_two: bool


@dataclass(frozen=True)
class FundDrivers:
    fund: Fund
    ranking: Sequence[Driver]  # empty if the fund stopped
    days_in_mean: int

    @property
    def is_set_by_mean(self) -> bool:
        return self.fund.size_yen != self.fund.top_two_yen


def explain(run: Run, account: Account) -> Explanation:
    if (stored := run.margins.filter(account=account).first()) is None:
        raise Refused.because(
            "not_in_run", "Account %(account)s was not in this run.", account=account.code
        )
    calculation = calculation_of(run)
    inputs = calculation.inputs
    lines = dict(positions_of(run, inputs, [account.pk])).get(account.pk, [])
    held = sorted({line.issue for line in lines} & inputs.quotes.keys())
    return Explanation(
        stored=stored,
        margin=None if stored.is_stopped else calculation.margin(account.pk, lines),
        lines=sorted(lines),
        quotes={issue: inputs.quotes[issue] for issue in held},
        past=inputs.accounts[account.pk].past,
        emergency=_emergency(run, account.pk, calculation),
    )


def fund_drivers(fund: Fund) -> FundDrivers:
    calculation = calculation_of(fund.run)
    days = 1 + len(calculation.inputs.earlier_top_twos)
    if fund.is_stopped:
        return FundDrivers(fund, [], days)
    firms = calculation.inputs.firms
    shares = {firms[each.firm_id].code: each for each in fund.shares.select_related("firm")}
    ranked = fund_rules.ranking([_standing(code, each) for code, each in shares.items()])
    ranking = [
        Driver([shares[code] for code in each.firms], each.excess_yen, is_in_top_two=place < 2)
        for place, each in enumerate(ranked)
    ]
    return FundDrivers(fund, ranking, days)


def stress_of(share: FundShare) -> FirmStress | None:
    """One firm's stress loss by scenario and issue, or none if it could not be found."""
    calculation = calculation_of(share.fund.run)
    shocks = calculation.shocks()
    return _stress(share, calculation, shocks) if shocks and share.stress_yen is not None else None


def _emergency(run: Run, account: int, calculation: Calculation) -> Emergency | None:
    inputs, risk = calculation.inputs, calculation.parameters.risk
    if not (run.multiplier and run.multiplier > 1 and inputs.morning and risk):
        return None
    firm = inputs.accounts[account].firm
    is_first = account == calculation.accounts_by_firm[firm][0]
    others = [inputs.firms[each].code for each in calculation.taken_with(firm) if is_first]
    return Emergency(run.multiplier, inputs.morning, risk.seven_year_factor_percent, others)


def _standing(code: str, share: FundShare) -> fund_rules.Standing:
    stress, margin, deposit = share.stress_yen, share.margin_yen, share.deposit_yen
    if stress is None or margin is None or deposit is None:
        raise ValueError("A fund that did not stop has every figure")
    return fund_rules.Standing(code, share.group, stress, margin, deposit)


def _stress(share: FundShare, calculation: Calculation, shocks: Shocks) -> FirmStress:
    exposure, accounts = Exposure(), calculation.accounts_by_firm[share.firm_id]
    for _account, lines in positions_of(share.fund.run, calculation.inputs, accounts):
        exposure.add(lines, calculation.market)
    losses = shocks.stress(exposure, calculation.figures).losses
    worst_first = sorted(losses, key=lambda name: -losses[name])
    issues = [
        IssueLoss(issue, value_yen, ceil(shocks.loss(issue, value_yen, worst_first[0])))
        for issue, value_yen in sorted(exposure.values_yen.items())
    ]
    return FirmStress(
        share,
        [(name, ceil(losses[name])) for name in worst_first],
        sorted(issues, key=lambda each: -each.loss_yen),
    )
