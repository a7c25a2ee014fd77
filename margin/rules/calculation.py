"""A whole run, from its inputs to its figures. Making one and reproducing one both come here."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from margin.rules import emergency, fund, initial, net_worth
from margin.rules.exact import parts_in_yen
from margin.rules.figures import Figures
from margin.rules.holdings import Line
from margin.rules.market import Gap, Market, Missing
from margin.rules.parameters import Parameters
from margin.rules.run_inputs import Inputs
from margin.rules.stress import Exposure, Shocks, Stress


@dataclass
class AccountOutcome:
    gaps: list[Gap]
    parts: tuple[Fraction, ...] = ()
    raised_by: Fraction = Fraction(0)
    daily_yen: tuple[int, ...] | None = None

    @property
    def parts_yen(self) -> list[int] | None:
        """The four parts, and then the emergency raise."""
        return None if self.gaps else parts_in_yen((*self.parts, self.raised_by))


@dataclass
class FundOutcome:
    gaps: list[Gap] = field(default_factory=list)
    margins_yen: dict[int, int] = field(default_factory=dict)
    stresses: dict[int, Stress] = field(default_factory=dict)
    standings: dict[int, fund.Standing] = field(default_factory=dict)
    sized: fund.Sized | None = None


@dataclass(frozen=True)
class Outcome:
    multiplier: Decimal | None
    accounts: Mapping[int, AccountOutcome]
    net_worths: Mapping[int, net_worth.Needed | None]  # by agency participant
    fund: FundOutcome | None


class Calculation:
    def __init__(self, inputs: Inputs, parameters: Parameters, figures: Figures) -> None:
        self.inputs, self.parameters, self.figures = inputs, parameters, figures
        self.market = Market(inputs.day, inputs.quotes, parameters)
        self.accounts_by_firm = inputs.accounts_by_firm()

    def outcome(self, positions: Iterable[tuple[int, Sequence[Line]]]) -> Outcome:
        accounts: dict[int, AccountOutcome] = {}
        exposures = {firm: Exposure() for firm in self.inputs.firms}
        for account, lines in positions:
            accounts[account] = self._account(account, lines)
            if self.inputs.number == 1 and not accounts[account].gaps:
                exposures[self.inputs.accounts[account].firm].add(lines, self.market)
        for account in self.inputs.accounts.keys() - accounts.keys():
            accounts[account] = self._account(account, ())
        multiplier = self._raise_in_an_emergency(accounts)
        required = {
            account: sum(parts) for account, each in accounts.items() if (parts := each.parts_yen)
        }
        the_fund = self._fund(required, exposures) if self.inputs.number == 1 else None
        return Outcome(multiplier, accounts, dict(self._net_worths(required)), the_fund)

    def gaps(self, account: int, lines: Sequence[Line]) -> list[Gap]:
        if not self.inputs.obligations_are_fresh:
            return [Gap(Missing.OBLIGATIONS)]
        past = self.inputs.accounts[account].past
        return list(initial.gaps(self.inputs.number, lines, past, self.market))

    def margin(self, account: int, lines: Sequence[Line]) -> initial.Margin:
        past = self.inputs.accounts[account].past
        return initial.initial_margin(self.inputs.number, lines, past, self.market, self.figures)

    def shocks(self) -> Shocks | None:
        curve, scenarios = self.inputs.curve, self.parameters.scenarios
        return Shocks(self.market, curve, scenarios) if curve and scenarios else None

    def taken_with(self, firm: int) -> list[int]:
        firms = self.inputs.firms
        parents = {key: each.parent for key, each in firms.items() if each.parent}
        return [each for each in emergency.taken_with(firm, parents) if each in firms]

    def _account(self, account: int, lines: Sequence[Line]) -> AccountOutcome:
        outcome, inputs = AccountOutcome(self.gaps(account, lines)), self.inputs
        if not outcome.gaps:
            outcome.parts = self.margin(account, lines).parts
        if inputs.number == 1 and inputs.obligations_are_fresh:
            outcome.daily_yen = initial.daily_figures(
                lines, inputs.day_before, self.market, self.figures
            )
        return outcome

    def _raise_in_an_emergency(self, accounts: Mapping[int, AccountOutcome]) -> Decimal | None:
        if self.inputs.number == 1:
            return Decimal(1)
        morning, risk = self.inputs.morning, self.parameters.risk
        if morning is None or risk is None:
            gap = Gap(Missing.RISK if morning else Missing.FUTURES)
            for each in accounts.values():
                if gap not in each.gaps:
                    each.gaps.append(gap)
            return None
        highest = self.figures.highest_emergency_multiplier
        multiplier = emergency.multiplier(morning, risk.seven_year_factor_percent, highest)
        if multiplier > 1:
            self._raise(accounts, multiplier)
        return multiplier

    def _raise(self, accounts: Mapping[int, AccountOutcome], multiplier: Decimal) -> None:
        """A firm's first account carries the margin of the firms that it is taken with."""
        ordinary = {
            firm: sum(part for account in own for part in accounts[account].parts)
            for firm, own in self.accounts_by_firm.items()
            if not any(accounts[account].gaps for account in own)
        }
        for firm, own in self.accounts_by_firm.items():
            for account in own:
                outcome = accounts[account]
                others = self.taken_with(firm) if account == own[0] else []
                outcome.gaps += [
                    Gap(Missing.GUARANTEED_MARGIN, self.inputs.firms[other].code)
                    for other in others
                    if other not in ordinary
                ]
                if not outcome.gaps:
                    theirs = Fraction(sum(ordinary[other] for other in others))
                    own_margin = Fraction(sum(outcome.parts))
                    outcome.raised_by = emergency.raise_by(own_margin, theirs, multiplier)

    def _net_worths(
        self, required: Mapping[int, int]
    ) -> Iterator[tuple[int, net_worth.Needed | None]]:
        for firm, own in self.accounts_by_firm.items():
            kept = {account: self.inputs.accounts[account] for account in own}
            if not any(each.client for each in kept.values()):
                continue
            margined = [
                net_worth.Margined(required[account], each.client, each.is_outside_group)
                for account, each in kept.items()
                if account in required
            ]
            yield firm, net_worth.needed(margined) if len(margined) == len(own) else None

    def _fund(self, required: Mapping[int, int], exposures: Mapping[int, Exposure]) -> FundOutcome:
        outcome, shocks = FundOutcome(), self.shocks()
        if not self.parameters.scenarios:
            outcome.gaps.append(Gap(Missing.SCENARIOS))
        if not self.inputs.curve:
            outcome.gaps.append(Gap(Missing.CURVE))
        for firm, own in self.accounts_by_firm.items():
            kept = self.inputs.firms[firm]
            if not all(account in required for account in own):
                outcome.gaps.append(Gap(Missing.MARGIN, kept.code))
                continue
            margin_yen = outcome.margins_yen[firm] = sum(required[account] for account in own)
            if shocks:
                outcome.stresses[firm] = shocks.stress(exposures[firm], self.figures)
            if kept.deposit_yen is None:
                outcome.gaps.append(Gap(Missing.DEPOSIT, kept.code))
            elif shocks:
                stress_yen = sum(outcome.stresses[firm].parts_yen)
                outcome.standings[firm] = fund.Standing(
                    kept.code, kept.group, stress_yen, margin_yen, kept.deposit_yen
                )
        if not outcome.gaps:
            standings, least = list(outcome.standings.values()), self.figures.least_fund_yen
            outcome.sized = fund.size(standings, self.inputs.earlier_top_twos, least)
        return outcome
