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
