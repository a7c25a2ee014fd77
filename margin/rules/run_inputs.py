"""All that a run reads from tables that can be corrected, and the form in which it is kept."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from datetime import date
from functools import cache
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from bonds.rules.curves import YieldCurve
from margin.rules.emergency import Morning
from margin.rules.initial import Past
from margin.rules.market import Quote


@dataclass(frozen=True)
class KeptAccount:
    firm: int
    past: Past
    client: str = ""  # none for the firm's own
    is_outside_group: bool = False


@dataclass(frozen=True)
class KeptFirm:
    code: str
    group: str = ""
    parent: int | None = None  # the firm that guarantees it
    net_worth_yen: int | None = None
    deposit_yen: int | None = None


@dataclass(frozen=True)
class Inputs:
    """Obligations and parameter sets can never change, so their ids are enough."""

    day: date
    number: int
    day_before: date
    obligations_are_fresh: bool
    auction_trades: Sequence[int]
    parameter_sets: Sequence[int]
    quotes: Mapping[str, Quote]
    accounts: Mapping[int, KeptAccount]
    firms: Mapping[int, KeptFirm]
    curve: YieldCurve | None = None
    morning: Morning | None = None
    earlier_top_twos: Sequence[int] = ()

    def accounts_by_firm(self) -> dict[int, list[int]]:
        """Each firm's first account comes first."""
        found: dict[int, list[int]] = {firm: [] for firm in sorted(self.firms)}
        for account in sorted(self.accounts):
            found[self.accounts[account].firm].append(account)
        return found


def restored(stored: Mapping[str, Any]) -> Inputs:
    """From JSON in which numbers and dates are strings."""
    inputs: Inputs = _as(Inputs, stored)
    return inputs


_fields = cache(get_type_hints)


def _as(kind: Any, stored: Any) -> Any:
    origin, inner = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if stored is None else _as(inner[0], stored)
    if origin is Mapping:
        return {_as(inner[0], key): _as(inner[1], each) for key, each in stored.items()}
    if origin is Sequence:
        return list(map(inner[0], stored))
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**{name: _as(_fields(kind)[name], each) for name, each in stored.items()})
    return date.fromisoformat(stored) if kind is date else kind(stored)
