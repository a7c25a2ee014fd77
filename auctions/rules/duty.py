"""The duty to bid and the bidding order. Both are our assumptions, not JSCC's rules."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from auctions.rules.bids import AnyBid, Bid, BidRules
from auctions.rules.lots import ValuedLot
from margin.rules.waterfall import MISSED_DUTY, THE_REST, WON_SHARE, Resources, Waterfall


@dataclass(frozen=True)
class Owed:
    """One firm's duty on one lot. A first-stage bid is for all of a lot's gross face."""

    lot: str
    duty_face: int
    counted_face: int

    @property
    def shortfall_face(self) -> int:
        return max(self.duty_face - self.counted_face, 0)


@dataclass(frozen=True)
class Duty:
    """What one round asks of the firms that it invites. It is fixed at the announcement."""

    is_first_stage: bool
    rules: BidRules
    percent: int
    requirements: Mapping[str, int]  # of the invited firms, where above zero

    @cached_property
    def _total_yen(self) -> int:
        return sum(self.requirements.values())

    def face(self, firm: str, lot: ValuedLot) -> int:
        if firm not in self.requirements:
            return 0
        if self.is_first_stage:
            return lot.gross_face
        asked, unit = lot.gross_face * self.percent * self.requirements[firm], lot.line.unit
        units = -(-asked // (100 * self._total_yen * unit))
        return min(units * unit, lot.gross_face)

    def owed(self, firm: str, lot: ValuedLot, bids: Iterable[AnyBid], won_face: int = 0) -> Owed:
        """A bid counts in full if it lies inside the band, or if any of it won."""
        counted = better = 0
        for bid in sorted(bids):  # a firm's awards fill its best bids first
            face = bid.face if isinstance(bid, Bid) else lot.gross_face
            if better < won_face or not lot.is_far_off(bid, self.rules):
                counted += face
            better += face
        return Owed(lot.code, self.face(firm, lot), counted)


def duty_in(
    waterfall: Waterfall,
    resources: Resources,
    invited: Iterable[str],
    rules: BidRules,
    *,
    is_first_stage: bool,
) -> Duty | None:
    if not waterfall.has_duty_to_bid:
        return None
    required = {firm: resources.fund_requirements.get(firm, 0) for firm in sorted(invited)}
    sharing = {firm: yen for firm, yen in required.items() if yen}
    return Duty(is_first_stage, rules, waterfall.duty_percent, sharing)


@dataclass(frozen=True)
class Conduct:
    """How the firms bid in one tallied round."""

    duty: Duty | None
    lots: Mapping[str, ValuedLot]
    # By firm, then by lot. Every invited firm is here, but for one that defaulted before the tally.
    bids: Mapping[str, Mapping[str, Sequence[AnyBid]]]
    won: Counter[tuple[str, str]]  # face, by firm and lot

    def owed_by(self, firm: str) -> list[Owed]:
        if not self.duty or firm not in self.duty.requirements or firm not in self.bids:
            return []
        return [
            self.duty.owed(firm, lot, self.bids[firm].get(code, ()), self.won[firm, code])
            for code, lot in self.lots.items()
        ]


def bidding_order(requirements: Mapping[str, int], rounds: Sequence[Conduct]) -> dict[str, int]:
    """Each survivor's place. One lot short in one round is a missed duty, whatever else it won."""
    won: Counter[str] = Counter()
    for round in rounds:
        for (firm, _), face in round.won.items():
            won[firm] += face
    bidders = {firm for round in rounds for firm in round.bids}
    awarded, total_yen = won.total(), sum(requirements.get(firm, 0) for firm in bidders)

    def place(firm: str) -> int:
        if any(each.shortfall_face for round in rounds for each in round.owed_by(firm)):
            return MISSED_DUTY
        if won[firm] and won[firm] * total_yen >= awarded * requirements[firm]:
            return WON_SHARE
        return THE_REST

    return {firm: place(firm) for firm in sorted(requirements)}
