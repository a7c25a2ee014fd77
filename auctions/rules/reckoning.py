"""A loss together with who bears it, and the one form in which both are written down."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from auctions.rules.loss import Loss
from margin.rules.waterfall import Layer, Sharing, Tier

LOSS_FIGURES = (
    *("traded_yen", "open_yen", "defaulters_cash_yen"),
    *("costs_yen", "hedge_gain_yen", "open_face"),
)


@dataclass(frozen=True)
class Reckoning:
    loss: Loss
    order: Mapping[str, int] | None  # by firm, its place in the bidding order
    sharing: Sharing

    def to_json(self) -> dict[str, Any]:
        figures = {name: getattr(self.loss, name) for name in (*LOSS_FIGURES, "total_yen")}
        return {
            "loss": {**_written(figures), "unpriced": list(self.loss.unpriced)},
            "order": None if self.order is None else _written(self.order),
            "sharing": sharing_to_json(self.sharing),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        figures = {name: int(data["loss"][name]) for name in LOSS_FIGURES}
        return cls(
            Loss(**figures, unpriced=tuple(data["loss"]["unpriced"])),
            None if data["order"] is None else _read(data["order"]),
            sharing_from_json(data["sharing"]),
        )


def sharing_to_json(sharing: Sharing) -> dict[str, Any]:
    tiers = [
        {
            "tier": str(layer.tier),
            "amount_yen": str(layer.amount_yen),
            "available_yen": str(layer.available_yen),
            "by_firm": _written(layer.by_firm),
            "available_by_firm": _written(layer.available_by_firm),
        }
        for layer in sharing.tiers
    ]
    return {"tiers": tiers, "to_estate_yen": str(sharing.to_estate_yen)}


def sharing_from_json(data: Mapping[str, Any]) -> Sharing:
    tiers = tuple(
        Layer(
            Tier(layer["tier"]),
            int(layer["amount_yen"]),
            int(layer["available_yen"]),
            _read(layer["by_firm"]),
            _read(layer["available_by_firm"]),
        )
        for layer in data["tiers"]
    )
    return Sharing(tiers, int(data["to_estate_yen"]))


def _written(figures: Mapping[str, int]) -> dict[str, str]:
    return {name: str(figure) for name, figure in figures.items()}


def _read(figures: Mapping[str, str]) -> dict[str, int]:
    return {name: int(figures[name]) for name in sorted(figures)}
