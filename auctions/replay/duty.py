"""The bidding order, from the bids and awards that the replay has checked."""

from collections import Counter

from auctions.replay.ledger import Ledger, Round
from auctions.rules import submissions
from auctions.rules.duty import Conduct, bidding_order, duty_in


def order_of(ledger: Ledger) -> dict[str, int] | None:
    if not ledger.waterfall.has_bidding_order:
        return None
    tallied = [_conduct(ledger, each) for each in ledger.rounds.values() if each.times.tallied_at]
    return bidding_order(ledger.resources.fund_requirements, tallied)


def _conduct(ledger: Ledger, round: Round) -> Conduct:
    duty = duty_in(
        ledger.waterfall,
        ledger.resources,
        round.invited,
        round.rules,
        is_first_stage=round.is_first_stage,
    )
    bids = {
        firm: submissions.standing(round.submitted.get(firm, ()))
        for firm in round.invited
        if firm not in round.uncounted
    }
    won: Counter[tuple[str, str]] = Counter()
    for win in round.wins:
        won[win.firm, win.lot] += win.face
    return Conduct(duty, round.lots, bids, won)
