"""A run's outcome as rows of its tables, and the way back from a stored run to its calculation."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from django.db.models import Q

from margin.models import (
    AccountMargin,
    Fund,
    FundShare,
    NetWorthResult,
    Obligation,
    ParameterSet,
    Run,
)
from margin.parameters import parameters_of
from margin.positions import lines_by_account, taken_by
from margin.rules.calculation import AccountOutcome, Calculation, FundOutcome, Outcome
from margin.rules.holdings import Line
from margin.rules.market import Gap
from margin.rules.net_worth import Needed
from margin.rules.run_inputs import Inputs, restored
from sheets.faults import Fault

Wording = Callable[[Sequence[Gap]], list[Fault]]

_PARTS = ("funds_only_yen", "replacement_yen", "repo_yen", "impact_yen", "emergency_yen")
_DAILY = ("daily_replacement_yen", "daily_repo_yen", "daily_impact_yen")


@dataclass(frozen=True)
class Records:
    """Not yet saved."""

    margins: list[AccountMargin]
    net_worths: list[NetWorthResult]
    fund: Fund | None
    shares: list[FundShare]


def calculation_of(run: Run) -> Calculation:
    inputs = restored(run.inputs.stored)
    sets = ParameterSet.objects.filter(pk__in=inputs.parameter_sets)
    return Calculation(inputs, parameters_of(sets), run.settings.figures)


def positions_of(
    run: Run, inputs: Inputs, accounts: Collection[int]
) -> Iterator[tuple[int, list[Line]]]:
    if not inputs.obligations_are_fresh:
        return iter(())
    held = Q(snapshot=run.snapshot_id) | Q(pk__in=inputs.auction_trades)
    taken = Obligation.objects.filter(held, taken_by(run.day, run.number), account__in=accounts)
    return lines_by_account(taken, inputs.day_before)


def records(run: Run, inputs: Inputs, outcome: Outcome, wording: Wording) -> Records:
    margins = [
        _margin(run, account, outcome.accounts[account], wording)
        for account in sorted(outcome.accounts)
    ]
    net_worths = [
        _net_worth(run, firm, needed, inputs.firms[firm].net_worth_yen)
        for firm, needed in outcome.net_worths.items()
    ]
    if outcome.fund is None:
        return Records(margins, net_worths, None, [])
    # By its id, so that an unsaved fund does not take the stored one's place as `run.fund`.
    fund = Fund(run_id=run.pk)
    fund.stop_for(wording(outcome.fund.gaps))
    if sized := outcome.fund.sized:
        fund.top_two_yen, fund.mean_yen = sized.top_two_yen, sized.mean_yen
        fund.size_yen = sized.size_yen
    shares = [_share(fund, firm, inputs, outcome.fund) for firm in sorted(inputs.firms)]
    return Records(margins, net_worths, fund, shares)


def _margin(run: Run, account: int, outcome: AccountOutcome, wording: Wording) -> AccountMargin:
    figures = dict(zip(_DAILY, outcome.daily_yen, strict=True)) if outcome.daily_yen else {}
    if parts := outcome.parts_yen:
        figures |= dict(zip(_PARTS, parts, strict=True), requirement_yen=sum(parts))
    margin = AccountMargin(run=run, account_id=account, **figures)
    margin.stop_for(wording(outcome.gaps))
    return margin


def _net_worth(run: Run, firm: int, needed: Needed | None, held_yen: int | None) -> NetWorthResult:
    figures = {**needed._asdict(), "required_yen": needed.required_yen} if needed else {}
    return NetWorthResult(run=run, firm_id=firm, net_worth_yen=held_yen, **figures)


def _share(fund: Fund, firm: int, inputs: Inputs, outcome: FundOutcome) -> FundShare:
    kept = inputs.firms[firm]
    share = FundShare(fund=fund, firm_id=firm, group=kept.group, deposit_yen=kept.deposit_yen)
    share.margin_yen = outcome.margins_yen.get(firm)
    if stress := outcome.stresses.get(firm):
        share.scenario, share.stress_yen = stress.scenario, sum(stress.parts_yen)
        share.curve_loss_yen, share.fail_charge_yen, share.funding_yen = stress.parts_yen
    if standing := outcome.standings.get(firm):
        share.excess_yen = standing.excess_yen
    if outcome.sized:
        share.requirement_yen = outcome.sized.requirements_yen[kept.code]
    return share
