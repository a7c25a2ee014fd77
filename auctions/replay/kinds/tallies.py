"""Who won: voided bids, the draw, each ranking and allocation, and the house's decisions."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from auctions.replay.bundle import Entry
from auctions.replay.kinds.proposals import carry_out
from auctions.replay.ledger import Ledger, Round
from auctions.replay.shapes import CODE, HASH, TEXT, WHOLE, Data, Wrong, by_code, fields, list_of
from auctions.replay.trades import TRADING, check_trades
from auctions.replay.walking import Kind, same
from auctions.rules import allocation, draw, first_stage, submissions
from auctions.rules.timing import Phase
from auctions.rules.trades import Leg, first_stage_win, second_stage_win

_RANKED = fields(firm=CODE, amount_yen=WHOLE)
_DRAW = {"round": CODE, "secret": HASH, "digests": list_of(HASH), "seed": HASH}
_FIRST_STAGE = fields(**_DRAW, ranking=by_code(list_of(_RANKED)))
_SECOND_STAGE = fields(**_DRAW, face_bid=by_code(WHOLE), **TRADING)

Books = dict[str, dict[str, list]]  # by lot, then by firm


def _voided(ledger: Ledger, entry: Entry, data: Data) -> None:
    round, firm = ledger.round(data["round"]), data["firm"]
    if firm not in round.invited or firm in round.voided or not round.unsettled_lots:
        raise Wrong(f"Firm {firm} had no bids in {round.code} that could still be voided.")
    if data["because_of"] == ledger.bundle.default:
        raise Wrong(f"The bids of firm {firm} are voided for a default that is not its own.")
    round.voided[firm] = entry.at


def _either_stage(data: Any) -> Any:
    return (_FIRST_STAGE if "ranking" in data else _SECOND_STAGE)(data)


def _tallied(ledger: Ledger, entry: Entry, data: Data) -> None:
    round = ledger.round(data["round"])
    if not round.closed_at or round.phase(entry.at) is not Phase.CLOSED:
        raise Wrong(f"{round.code} is tallied without a close, or while {round.phase(entry.at)}.")
    if round.code in ledger.bundle.withheld:
        raise Wrong(f"{round.code} is tallied, so its bids must not be withheld.")
    if ("ranking" in data) != round.is_first_stage:
        raise Wrong(f"{round.code} is tallied as the wrong stage.")
    seed = _seed(round, data)
    round.times, round.uncounted = replace(round.times, tallied_at=entry.at), set(round.voided)
    books: Books = defaultdict(dict)
    for firm in round.submitted.keys() - round.uncounted:
        for lot, bids in submissions.standing(round.submitted[firm]).items():
            books[lot][firm] = bids
    if round.is_first_stage:
        _rank(round, books, seed, data)
    else:
        _allocate(ledger, round, books, seed, entry, data)


def _seed(round: Round, data: Data) -> bytes:
    secret = bytes.fromhex(data["secret"])
    if draw.commitment(secret).hex() != round.commitment:
        raise Wrong(f"The secret of {round.code} is not the one that was committed to.")
    same("The digests in the seed", data["digests"], sorted(round.digests))
    seed = draw.seed(secret, map(bytes.fromhex, round.digests))
    same("The seed", data["seed"], seed.hex())
    return seed


def _rank(round: Round, books: Books, seed: bytes, data: Data) -> None:
    for lot in round.lots:
        amounts = {firm: bid.amount_yen for firm, (bid,) in books[lot].items()}
        round.ranking[lot] = first_stage.rank(lot, amounts, seed)
    expected = {
        lot: [{"firm": firm, "amount_yen": amount} for firm, amount in ranked]
        for lot, ranked in round.ranking.items()
    }
    same("Wrong ranking", data["ranking"], expected)


def _allocate(
    ledger: Ledger, round: Round, books: Books, seed: bytes, entry: Entry, data: Data
) -> None:
    face_bid = {
        lot: sum(bid.face for own in books[lot].values() for bid in own) for lot in round.lots
    }
    same("The face bid", data["face_bid"], face_bid)
    wins = [
        second_stage_win(award)
        for code, lot in round.lots.items()
        for award in allocation.allocate(lot.terms, books[code], seed, uniform=round.uniform)
    ]
    check_trades(ledger, round, wins, entry.at, data)


def _decide(ledger: Ledger, code: str, lots: Collection[str]) -> Round:
    round = ledger.round(code)
    ledger.require_running()
    for lot in lots:
        if lot not in round.ranking or lot in round.decided:
            raise Wrong(f"Lot {lot} of {round.code} was not waiting for a decision.")
        round.decided[lot] = set(round.voided)
    return round


def _passed(ledger: Ledger, entry: Entry, data: Data) -> None:
    round = _decide(ledger, data["round"], data["lots"])
    for lot in data["lots"]:
        for line in round.lots[lot].lines:
            ledger.lines[line.code].is_passed = True


def _confirmed(ledger: Ledger, entry: Entry, data: Data) -> None:
    plan = carry_out(ledger, entry, "confirm", fields(leaders=by_code(_RANKED)), data["round"])
    round, wins = _decide(ledger, data["round"], plan["leaders"]), []
    for code, lot in round.lots.items():
        if code not in plan["leaders"]:
            continue
        leader = next((bid for bid in round.ranking[code] if bid[0] not in round.voided), None)
        if not leader or not first_stage.meets_reserve(leader[1], lot.reserve_yen):
            raise Wrong(f"Lot {code} is confirmed with no bid within its reserve.")
        firm, amount_yen = leader
        expected = {"firm": firm, "amount_yen": amount_yen}
        same(f"Wrong award on lot {code}", plan["leaders"][code], expected)
        at_fair = [Leg(line.code, line.gross_face, line.fair_yen) for line in lot.lines]
        wins.append(first_stage_win(code, firm, amount_yen, at_fair))
    check_trades(ledger, round, wins, entry.at, data)


KINDS = {
    "bids.voided": Kind(fields(round=CODE, firm=CODE, because_of=CODE), _voided),
    "round.tallied": Kind(_either_stage, _tallied),
    "lots.passed": Kind(fields(round=CODE, lots=list_of(CODE), advice=TEXT), _passed),
    "lots.confirmed": Kind(fields(round=CODE, **TRADING), _confirmed),
}
