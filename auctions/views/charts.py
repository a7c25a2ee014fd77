"""The geometry of the charts, in whole SVG units. Every chart's figures are in a table too."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from auctions.rules.allocation import Turn
from auctions.rules.lots import ValuedLine, ValuedLot
from auctions.rules.maturities import band_names

_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 630, 20, 200


def risk_by_maturity(lines: Sequence[ValuedLine]) -> dict[str, Any] | None:
    """Basis-point value by band: what the house must sell above the axis, and buy below it."""
    to_sell: Counter[str] = Counter()
    to_buy: Counter[str] = Counter()
    for line in lines:
        (to_sell if line.face > 0 else to_buy)[line.band] += abs(line.bpv_yen)
    above, below = max(to_sell.values(), default=0), max(to_buy.values(), default=0)
    if not above + below:
        return None

    def height(yen: int) -> int:
        return yen * (_BOTTOM - _TOP - 16) // (above + below)

    axis, names = _TOP + height(above), band_names()
    width = _RIGHT // len(names)
    bands = [
        {
            "name": name,
            "x": index * width + 20,
            "middle": index * width + 45,
            "sell_yen": to_sell[name],
            "sell_top": axis - height(to_sell[name]),
            "sell_height": height(to_sell[name]),
            "buy_yen": -to_buy[name],
            "buy_height": height(to_buy[name]),
            "buy_bottom": axis + height(to_buy[name]),
        }
        for index, name in enumerate(names)
    ]
    return {"axis": axis, "bands": bands}


def bid_curve(lot: ValuedLot, turns: Sequence[Turn]) -> dict[str, Any] | None:
    """Amount against the face bid so far, with the lot's face and its fair amount as guides."""
    if not turns:
        return None
    fair, face_bid = lot.line.fair_per_100, sum(turn.bid.face for turn in turns)
    low, high = min(turns[0].bid.amount_per_100, fair), max(turns[-1].bid.amount_per_100, fair)
    widest = max(face_bid, lot.gross_face)

    def x(face: int) -> int:
        return _LEFT + face * (_RIGHT - _LEFT) // widest

    def y(amount: Decimal) -> int:
        return _BOTTOM - 10 - int((amount - low) * (_BOTTOM - _TOP - 10) / ((high - low) or 1))

    points, so_far = [], 0
    for turn in turns:
        level = y(turn.bid.amount_per_100)
        points += [f"{x(so_far)},{level}", f"{x(so_far + turn.bid.face)},{level}"]
        so_far += turn.bid.face
    return {
        "points": " ".join(points),
        "lot_x": x(lot.gross_face),
        "fair_y": y(fair),
        "widest": widest,
        "levels": [(amount, y(amount)) for amount in {low, high}],
    }
