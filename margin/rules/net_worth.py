"""The net worth that an agency participant must keep."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple


class Margined(NamedTuple):
    """A netting account's requirement, and whose the account is."""

    margin_yen: int
    client: str = ""  # none for the firm's own
    is_outside_group: bool = False


class Needed(NamedTuple):
    own_yen: int
    largest_client_yen: int
    half_of_group_yen: int
    quarter_of_all_yen: int

    @property
    def required_yen(self) -> int:
        return max(self)


def needed(accounts: Sequence[Margined]) -> Needed:
    by_client: Counter[str] = Counter()
    for each in accounts:
        by_client[each.client] += each.margin_yen
    everything = by_client.total()
    outside = sum(each.margin_yen for each in accounts if each.is_outside_group)
    own = by_client.pop("", 0)
    return Needed(
        own,
        max(by_client.values(), default=0),
        ceil(Fraction(everything - outside, 2)),
        ceil(Fraction(everything, 4)),
    )
