"""What confirming first-stage lots would do to the loss and to each tier."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from auctions.leaders import Contest
from auctions.loss.running import Running
from margin.rules.waterfall import Sharing, Tier


@dataclass(frozen=True)
class Change:
    tier: Tier
    amount_yen: int
    change_yen: int


@dataclass(frozen=True)
class Outcome:
    """If these lots were confirmed, and all other open face stayed at its fair amount."""

    lots: list[str]
    loss_yen: int
    change_yen: int
    tiers: list[Change]
    to_estate_yen: int
    estate_change_yen: int


def outcomes(running: Running, contests: Iterable[Contest]) -> list[Outcome]:
    """Each lot that can be confirmed, and then all together: tiers do not add up by lot."""
    ready = [each for each in contests if each.can_be_confirmed and not each.decision]
    choices = [[each] for each in ready] + ([ready] if len(ready) > 1 else [])
    counted = {line.line: line.open_yen for line in running.lines}

    def extra_yen(chosen: Sequence[Contest]) -> int:
        """The bids take the place of today's fair amounts, not those of the announcement."""
        bid_yen = sum(each.leader.amount_yen for each in chosen if each.leader)
        return bid_yen - sum(counted[line.code] for each in chosen for line in each.lot.lines)

    return [
        _outcome(running, [each.lot.code for each in chosen], extra_yen(chosen))
        for chosen in choices
    ]


def _outcome(running: Running, lots: list[str], extra_yen: int) -> Outcome:
    before, after = running.sharing, running.sharing_with(extra_yen)
    return Outcome(
        lots,
        running.loss.total_yen + extra_yen,
        extra_yen,
        _changes(before, after),
        after.to_estate_yen,
        after.to_estate_yen - before.to_estate_yen,
    )


def _changes(before: Sharing, after: Sharing) -> list[Change]:
    return [
        Change(new.tier, new.amount_yen, new.amount_yen - old.amount_yen)
        for old, new in zip(before.tiers, after.tiers, strict=True)
    ]
