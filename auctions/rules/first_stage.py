"""The first stage: one amount for a whole lot."""

from collections.abc import Mapping, Sequence

from auctions.rules import draw
from bonds.rules.money import share


def rank(lot: str, amounts_yen: Mapping[str, int], seed: bytes) -> list[tuple[str, int]]:
    """Firms and their amounts, the lowest first. A tie goes to the draw."""
    return sorted(amounts_yen.items(), key=lambda bid: (bid[1], draw.ticket(seed, lot, bid[0])))


def meets_reserve(amount_yen: int, reserve_yen: int | None) -> bool:
    return reserve_yen is None or amount_yen <= reserve_yen


def spread(amount_yen: int, fair_amounts_yen: Sequence[int]) -> list[int]:
    """Each line gets its fair amount, and a share of the difference by the size of that amount."""
    sizes = [abs(fair) for fair in fair_amounts_yen]
    shares = share(amount_yen - sum(fair_amounts_yen), sizes if any(sizes) else [1] * len(sizes))
    return [fair + part for fair, part in zip(fair_amounts_yen, shares, strict=True)]
