"""What a firm would take on if its bids all filled."""

from collections.abc import Iterable
from dataclasses import dataclass

from auctions.rules.bids import AnyBid, WholeBid
from auctions.rules.lots import ValuedLot
from bonds.rules.money import cash_yen


@dataclass(frozen=True, slots=True)
class Exposure:
    face_bought: int = 0
    face_sold: int = 0
    cash_yen: int = 0  # positive where the firm receives it
    bpv_yen: int = 0  # what it loses when yields rise by a basis point

    def __add__(self, other: "Exposure") -> "Exposure":
        return Exposure(
            self.face_bought + other.face_bought,
            self.face_sold + other.face_sold,
            self.cash_yen + other.cash_yen,
            self.bpv_yen + other.bpv_yen,
        )


def exposure(lot: ValuedLot, bids: Iterable[AnyBid]) -> Exposure:
    return sum((_of_bid(lot, bid) for bid in bids), Exposure())


def _of_bid(lot: ValuedLot, bid: AnyBid) -> Exposure:
    if isinstance(bid, WholeBid):
        bought = sum(line.face for line in lot.lines if line.face > 0)
        return Exposure(bought, lot.gross_face - bought, bid.amount_yen, lot.bpv_yen)
    face = lot.line.side.sign * bid.face
    return Exposure(
        max(face, 0),
        max(-face, 0),
        cash_yen(bid.face, bid.amount_per_100),
        cash_yen(face, lot.line.valuation.bpv_per_100),
    )
