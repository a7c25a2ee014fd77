"""A few lines on a bundle that has been verified."""

from auctions.replay.ledger import Ledger, Round
from auctions.replay.walking import shown


def summary(ledger: Ledger) -> list[str]:
    bundle, lines = ledger.bundle, ledger.lines.values()
    name = f"{'drill' if bundle.is_drill else 'default'} {bundle.default}"
    reader = f"{bundle.streams[bundle.default][-1].actor} ({ledger.reader_role})"
    entries = sum(map(len, bundle.streams.values()))
    traded, left = sum(line.traded_face for line in lines), sum(line.open_face for line in lines)
    return [
        f"Verified: {name} of firm {ledger.defaulter}, {'' if ledger.is_ended else 'not '}ended.",
        f"Made {shown(bundle.made_at)} for {reader}, and signed by key {bundle.key_id}.",
        f"Entries: {entries:,}. Chains: {len(bundle.streams):,}. Hash: {bundle.hash}",
        *(_of_round(ledger, round) for round in ledger.rounds.values()),
        f"Face traded: {traded:,}. Open: {left:,}.",
        *_of_loss(ledger),
    ]


def _of_round(ledger: Ledger, round: Round) -> str:
    stage = "first" if round.is_first_stage else "second"
    state = f"{round.code}, {stage} stage: {round.phase(ledger.bundle.made_at)}."
    if round.code in ledger.bundle.withheld:
        return f"{state} Its bids are sealed, and so were not checked."
    return (
        f"{state} Submissions: {len(round.ids):,}. Awards: {len(round.wins):,}."
        f" Trades: {round.trade_counts.total():,}."
    )


def _of_loss(ledger: Ledger) -> list[str]:
    if not ledger.final:
        return []
    loss, sharing = ledger.final.loss, ledger.final.sharing
    name = "Gain" if loss.total_yen < 0 else "Loss"
    estimate = ", an estimate on the house's prices for the open face" if loss.is_estimate else ""
    to_estate = f"To the estate: {sharing.to_estate_yen:,} yen."
    lines = [
        f"{name}: {abs(loss.total_yen):,} yen{estimate}. {to_estate}",
        *(f"  {each.tier}: {each.amount_yen:,}" for each in sharing.tiers if each.amount_yen),
    ]
    if loss.unpriced:
        lines.append(f"Left out for want of a price: {', '.join(loss.unpriced)}.")
    if earlier := ", ".join(ledger.earlier_codes):
        lines.append(f"What {earlier} drew first is taken as given. Check it in each one's bundle.")
    return lines
