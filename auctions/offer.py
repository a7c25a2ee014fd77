"""What a round offers. It is fixed at the announcement, so each process reads it once."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from auctions.files import LotNames
from auctions.models import Lot, LotLine, Round
from auctions.rules.lots import ValuedLine, ValuedLot
from bonds.rules.arithmetic import Bond
from bonds.rules.money import trimmed
from bonds.rules.valuation import Valuation


def lots_of(round: Round) -> Mapping[str, ValuedLot]:
    """By code, in lot order. They carry their reserves, which no firm may be shown."""
    return _lots(round.commitment)


def lots_without_reserves(round: Round) -> Mapping[str, ValuedLot]:
    return _without_reserves(round.commitment)


def lot_names(round: Round) -> LotNames:
    return _names(round.commitment)


@lru_cache(maxsize=16)
def _lots(commitment: str) -> dict[str, ValuedLot]:
    lines: dict[int, list[ValuedLine]] = defaultdict(list)
    offered = LotLine.objects.filter(lot__round__commitment=commitment)
    for each in offered.select_related("line__issue"):
        lines[each.lot_id].append(_valued(each))
    return {
        lot.code: ValuedLot(lot.code, tuple(lines[lot.id]), lot.reserve_yen, lot.reserve_per_100)
        for lot in Lot.objects.filter(round__commitment=commitment)
    }


@lru_cache(maxsize=16)
def _without_reserves(commitment: str) -> dict[str, ValuedLot]:
    return {
        code: replace(lot, reserve_yen=None, reserve_per_100=None)
        for code, lot in _lots(commitment).items()
    }


@lru_cache(maxsize=16)
def _names(commitment: str) -> LotNames:
    lots = _lots(commitment)
    isins = {line.isin: line.issue for lot in lots.values() for line in lot.lines if line.isin}
    return LotNames(lots, isins)


def _valued(offered: LotLine) -> ValuedLine:
    valuation = Valuation(
        Bond(trimmed(offered.coupon, 1), offered.matures_on, offered.coupon_day),
        offered.settles_on,
        trimmed(offered.clean_price, 3),
        offered.priced_on,
        offered.from_curve,
        trimmed(offered.index_ratio, 0),
    )
    issue = offered.line.issue
    return ValuedLine(
        offered.line.code, issue.code, issue.isin, issue.unit, offered.face, valuation
    )
