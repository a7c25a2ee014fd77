"""The whole check of a bundle, in order."""

from auctions.replay import kinds
from auctions.replay.bundle import read_bundle
from auctions.replay.ledger import Ledger, Round
from auctions.replay.reading import Keys
from auctions.replay.walking import walk
from journal.rules import Broken


def verify(content: bytes, keys: Keys) -> Ledger:
    """Raises `Broken` at the first thing that is wrong."""
    bundle = read_bundle(content, keys)
    ledger, own = Ledger(bundle), bundle.streams.get(bundle.default)
    if not own or own[0].kind != "default.declared":
        raise Broken(f"The stream {bundle.default} does not begin with the default's declaration.")
    if own[-1].kind != "bundle.downloaded":
        raise Broken(f"The stream {bundle.default} is cut short: it must end with this download.")
    for stream in bundle.streams:
        if stream.startswith(f"{bundle.default}/"):
            walk(ledger, stream, kinds.OF_A_FIRM)
    walk(ledger, bundle.default, kinds.OF_THE_DEFAULT)
    for round in ledger.rounds.values():
        _check_sealing(ledger, round)
    if strays := (bundle.streams.keys() - ledger.replayed) | (
        bundle.withheld.keys() - ledger.rounds.keys()
    ):
        raise Broken(f"{min(strays)} is in the bundle, but is no part of what it should show.")
    return ledger


def _check_sealing(ledger: Ledger, round: Round) -> None:
    if round.times.tallied_at:
        due = None
    elif not round.times.cancelled_at:
        due = "not_tallied"
    else:
        due = None if ledger.is_ended and ledger.reader_role == "auditor" else "cancelled"
    withheld = ledger.bundle.withheld.get(round.code)
    if withheld and withheld["reason"] != due:
        raise Broken(
            f"The bids of {round.code} are withheld as {withheld['reason']}, which the journal"
            " does not bear out."
        )
    if due and not withheld:
        raise Broken(f"The bids of {round.code} are sealed from this reader, but not withheld.")
    if ledger.bundle.heads(round.code).keys() != {f"{round.code}/{firm}" for firm in round.invited}:
        raise Broken(f"The chains of {round.code} are not those of its invited firms.")
