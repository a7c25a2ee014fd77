"""What a bid is, and which bids a lot can take.

Every amount is the settlement money that the house pays the winner (Art. 7(2)). It is negative
where the winner pays, so the lowest amount is the best on both sides.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from auctions.rules.portfolio import Side
from sheets.faults import Fault, fault
from sheets.numbers import LARGEST

# An award could not store such an amount, so one such bid would stop the whole tally.
TOO_LARGE_PER_100 = 1000


@dataclass(frozen=True, order=True, slots=True)
class WholeBid:
    """First stage: one amount for a whole lot."""

    amount_yen: int


@dataclass(frozen=True, order=True, slots=True)
class Bid:
    """Second stage: an amount per ¥100 face, for some or all of a lot (Art. 11(2))."""

    amount_per_100: Decimal
    face: int


AnyBid = WholeBid | Bid


@dataclass(frozen=True)
class Terms:
    """A second-stage lot."""

    code: str
    side: Side
    face: int
    unit: int = 50_000
    reserve: Decimal | None = None


@dataclass(frozen=True)
class BidRules:
    tick: Decimal = Decimal("0.001")
    bids_per_lot: int = 10
    band_per_100: Decimal = Decimal(2)
    whole_lots: bool = False


def check_bids(lot: Terms, bids: Sequence[Bid], rules: BidRules) -> Iterator[tuple[int, Fault]]:
    """Each fault in one firm's bids on one lot, with the index of the bid that brings it."""
    amounts: set[Decimal] = set()
    total = 0
    for index, bid in enumerate(bids):
        for found in (check_amount(lot, bid.amount_per_100, rules), _check_face(lot, bid, rules)):
            if found:
                yield index, found.at(lot=lot.code)
        if bid.amount_per_100 in amounts:
            yield index, _same_amount(lot, bid)
        if index == rules.bids_per_lot:
            yield index, _too_many(lot, rules)
        if total <= lot.face < total + bid.face:
            yield index, _more_than_the_lot(lot)
        amounts.add(bid.amount_per_100)
        total += bid.face


def check_yen(amount_yen: int) -> Fault | None:
    if abs(amount_yen) > LARGEST:
        return fault("too_large", "This number is too large.", field="amount_yen")
    return None


def check_amount(lot: Terms, amount_per_100: Decimal, rules: BidRules) -> Fault | None:
    if not amount_per_100.is_finite() or abs(amount_per_100) >= TOO_LARGE_PER_100:
        return fault(
            "out_of_range", "This comes to ¥1,000 or more per ¥100.", field="amount_per_100"
        )
    if lot.side is Side.SELL and amount_per_100 >= 0:
        return fault(
            "wrong_sign",
            "The winner buys this lot and pays, so the amount must be negative.",
            field="amount_per_100",
        )
    if lot.side is Side.BUY and amount_per_100 <= 0:
        return fault(
            "wrong_sign",
            "The winner sells this lot and is paid, so the amount must be positive.",
            field="amount_per_100",
        )
    if amount_per_100 % rules.tick:
        return fault(
            "off_tick",
            "The amount must be a multiple of %(tick)s.",
            field="amount_per_100",
            tick=rules.tick,
        )
    return None


def is_far_off(bid: Bid, fair_per_100: Decimal, rules: BidRules) -> bool:
    """Such a bid needs an acknowledgement. It is never refused, as the reference may be stale."""
    return abs(bid.amount_per_100 - fair_per_100) > rules.band_per_100


def is_whole_far_off(bid: WholeBid, fair_yen: int, gross_face: int, rules: BidRules) -> bool:
    return abs(bid.amount_yen - fair_yen) * 100 > rules.band_per_100 * gross_face


def _check_face(lot: Terms, bid: Bid, rules: BidRules) -> Fault | None:
    if bid.face <= 0 or bid.face % lot.unit:
        return fault(
            "off_unit",
            "The face must be a positive multiple of ¥%(unit)s.",
            field="face",
            unit=f"{lot.unit:,}",
        )
    if rules.whole_lots and bid.face < lot.face:
        return fault(
            "whole_lots_only",
            "This round takes bids only for the whole lot of ¥%(face)s.",
            field="face",
            face=f"{lot.face:,}",
        )
    return None


def _same_amount(lot: Terms, bid: Bid) -> Fault:
    return fault(
        "same_amount",
        "%(amount)s is bid twice on this lot. Add the faces together in one bid.",
        field="amount_per_100",
        lot=lot.code,
        amount=bid.amount_per_100,
    )


def _too_many(lot: Terms, rules: BidRules) -> Fault:
    return fault(
        "too_many_bids",
        "A firm may place at most %(limit)s bids on a lot.",
        field="amount_per_100",
        lot=lot.code,
        limit=rules.bids_per_lot,
    )


def _more_than_the_lot(lot: Terms) -> Fault:
    return fault(
        "more_than_the_lot",
        "The firm's bids add up to more than the lot's face of ¥%(face)s.",
        field="face",
        lot=lot.code,
        face=f"{lot.face:,}",
    )
