"""Bids written out every way that a person might check them."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from auctions import words
from auctions.models import Round
from auctions.offer import lots_without_reserves
from auctions.rules.bids import AnyBid, Bid, BidRules, WholeBid
from auctions.rules.lots import ValuedLine, ValuedLot
from auctions.rules.quotes import all_three
from auctions.rules.submissions import Written, read_any
from auctions.views.markup import bid_cells
from bonds.rules.money import cash_yen
from doors import figures

NO_QUOTE = {"amount": "", "price": "", "rate": ""}


@lru_cache(maxsize=50_000)
def three_ways(amount_per_100: Decimal, line: ValuedLine) -> Mapping[str, str]:
    quote = all_three(amount_per_100, line)
    return {
        "amount": figures.amount(quote.amount_per_100),
        "price": figures.price(quote.clean_price),
        "rate": figures.price(quote.simple_yield),
    }


def in_short(bids: Sequence[AnyBid]) -> str:
    return ", ".join(
        f"{figures.amount(bid.amount_per_100)} × {bid.face:,}"
        if isinstance(bid, Bid)
        else figures.signed(bid.amount_yen)
        for bid in bids
    )


def in_full(lot: ValuedLot, bids: Sequence[AnyBid], round: Round) -> dict[str, Any]:
    side, rules = "" if round.is_first_stage else words.your_side(lot.line.side), round.bid_rules
    rows = [_cells(lot, side, bid, rules) for bid in bids]
    return {"code": lot.code, "first": rows[0] if rows else "", "further": rows[1:]}


def how_far_off(lot: ValuedLot, bid: AnyBid, rules: BidRules) -> str:
    """Empty for a bid inside the band."""
    if not lot.is_far_off(bid, rules):
        return ""
    if isinstance(bid, WholeBid):
        gain_yen = bid.amount_yen - lot.fair_yen
    else:
        gain_yen = cash_yen(bid.face, bid.amount_per_100 - lot.line.fair_per_100)
    if gain_yen < 0:
        said = _("Far from the reference: ¥%(yen)s against you")
    else:
        said = _("Far from the reference: ¥%(yen)s in your favour")
    return said % {"yen": f"{abs(gain_yen):,}"}


def of_written(round: Round, written: Written) -> list[dict[str, Any]]:
    return [
        in_full(lot, [read_any(bid) for bid in written[code]], round)
        for code, lot in lots_without_reserves(round).items()
        if code in written
    ]


def _cells(lot: ValuedLot, side: str, bid: AnyBid, rules: BidRules) -> str:
    if isinstance(bid, WholeBid):
        cash = bid.amount_yen
        numbers = [figures.signed(cash), figures.signed(lot.fair_yen)]
    else:
        cash = cash_yen(bid.face, bid.amount_per_100)
        quote = three_ways(bid.amount_per_100, lot.line)
        fair = figures.amount(figures.rough(lot.line.fair_per_100))
        numbers = [quote["amount"], fair, quote["price"], quote["rate"], f"{bid.face:,}"]
    return bid_cells(lot.code, side, numbers, figures.firm_cash(cash), how_far_off(lot, bid, rules))
