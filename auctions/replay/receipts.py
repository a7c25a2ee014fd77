"""What became of the submission that a receipt is for."""

from auctions.replay.bundle import ENTRY, digest_of
from auctions.replay.ledger import Ledger, Round
from auctions.replay.reading import Keys, read_document
from auctions.replay.shapes import (
    CODE,
    FLAG,
    HASH,
    INSTANT,
    OBJECT,
    POSITION,
    SUBMISSION_ID,
    TEXT,
    Data,
    Wrong,
    fields,
)
from auctions.replay.walking import shown
from auctions.rules.trades import Win
from journal.rules import Broken, check_entry

FORMAT = "nyusatsu-receipt/1"

_RECEIPT = fields(
    format=TEXT,
    round=CODE,
    firm=CODE,
    id=SUBMISSION_ID,
    is_drill=FLAG,
    lots=OBJECT,
    digest=HASH,
    position=POSITION,
    received_at=INSTANT,
    entry=ENTRY,
)


def trace(content: bytes, keys: Keys, ledger: Ledger) -> list[str]:
    """A line for the submission, then one for each lot that it names."""
    receipt = _read(content, keys)
    round, firm, position = _find(receipt, ledger), receipt["firm"], receipt["position"]
    name = f"Submission {position} of firm {firm} in {round.code}"
    name += f", received {shown(receipt['received_at'])},"
    if round.times.cancelled_at:
        return [f"{name} is on record, but the round was cancelled and nothing was counted."]
    if firm in round.uncounted:
        heading = f"{name} is on record, but was not counted: the firm defaulted before the tally."
    else:
        heading = f"{name} was in the count."
    named = (lot for lot in round.lots if lot in receipt["lots"])
    return [heading, *(f"  {lot}: {_fate(round, firm, position, lot)}" for lot in named)]


def _read(content: bytes, keys: Keys) -> Data:
    document = read_document(content, FORMAT)
    try:
        receipt: Data = _RECEIPT(document)
    except Wrong as error:
        raise Broken(f"The receipt is malformed: {error}") from None
    check_entry(document["entry"], keys)
    entry = receipt["entry"]
    signed = entry["kind"], entry["stream"], entry["position"], entry["at"]
    stream = f"{receipt['round']}/{receipt['firm']}"
    if signed != ("submission.received", stream, receipt["position"], receipt["received_at"]) or (
        not digest_of(receipt) == receipt["digest"] == entry["data"].get("digest")
    ):
        raise Broken("The receipt has been changed: it does not match the entry that signs it.")
    return receipt


def _find(receipt: Data, ledger: Ledger) -> Round:
    bundle, entry, code = ledger.bundle, receipt["entry"], receipt["round"]
    if not code.startswith(f"{bundle.default}-R"):
        raise Broken(f"The receipt is for {code}, and this is the bundle of {bundle.default}.")
    if receipt["is_drill"] != bundle.is_drill:
        raise Broken("The receipt and the bundle disagree on whether this is a drill.")
    if entry["at"] > bundle.made_at:
        raise Broken("The receipt is later than the bundle. Get a newer bundle.")
    if code in bundle.withheld:
        head = bundle.heads(code).get(entry["stream"], {"position": 0})
        is_the_head = head == {"position": entry["position"], "hash": entry["hash"]}
        # A bid in flight as the bundle was made has an earlier time, yet is rightly absent.
        may_grow = not (ledger.rounds[code].closed_at or ledger.rounds[code].times.cancelled_at)
        if is_the_head or entry["position"] < head["position"] or may_grow:
            raise Broken(
                f"The receipt is genuine, but {code} is sealed in this bundle, which cannot show"
                " what became of it. Get a bundle in which the round is unsealed."
            )
    elif any(each.hash == entry["hash"] for each in bundle.streams.get(entry["stream"], [])):
        return ledger.rounds[code]
    raise Broken(
        f"The house signed this receipt, but the bundle lacks it: submission {entry['position']}"
        f" of firm {receipt['firm']} in {code} has been dropped from the record."
    )


def _fate(round: Round, firm: str, position: int, lot: str) -> str:
    own = round.submitted[firm]
    if not own[position - 1][lot]:
        return "a withdrawal"
    for number, lots in enumerate(own[position:], start=position + 1):
        if lot in lots:
            return f"{'replaced' if lots[lot] else 'withdrawn'} by submission {number}"
    if firm in round.decided.get(lot, round.voided):
        return "voided, as the firm defaulted before the award"
    return f"stood at the close, and {_result(round, firm, lot)}"


def _result(round: Round, firm: str, lot: str) -> str:
    wins = [win for win in round.wins if win.lot == lot]
    if won := [_won(win) for win in wins if win.firm == firm]:
        return f"won {' and '.join(won)}"
    if not round.is_first_stage or wins:
        return "won nothing"
    return "the lot was passed on" if lot in round.decided else "the house has yet to decide"


def _won(win: Win) -> str:
    price = "" if win.amount_per_100 is None else f" at {win.amount_per_100}"
    payer = "the firm" if win.cash_yen < 0 else "the house"
    return f"face {win.face:,}{price} ({payer} pays ¥{abs(win.cash_yen):,})"
