"""One firm's account of a final loss.

A statement holds only what its firm may know, so that no page or serializer can let more slip.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from auctions import sealing
from auctions.loss.running import Running
from auctions.models import Default
from auctions.rules.loss import Loss
from bonds.rules.money import cut
from margin.rules.waterfall import DEFAULTERS_OWN, THE_REST, Layer, Tier
from participants.models import Firm, Person


@dataclass(frozen=True)
class Part:
    """From the loss down to one survivor's share of one tier."""

    tier: Tier
    met_before_yen: int  # by the steps ahead of this tier's
    met_beside_yen: int  # by the other tiers of its step
    passed_on_yen: int  # to the steps behind it
    tier_yen: int
    tier_available_yen: int
    own_limit_yen: int  # for the whole default period
    own_available_yen: int
    place: int | None  # in the bidding order, where that applies
    percent: Decimal | None  # of what was available from the firms in that place
    own_yen: int

    @property
    def own_used_earlier_yen(self) -> int:
        return self.own_limit_yen - self.own_available_yen


@dataclass(frozen=True)
class Share:
    requirement_yen: int
    all_requirements_yen: int
    parts: list[Part]

    @property
    def total_yen(self) -> int:
        return sum(part.own_yen for part in self.parts)


@dataclass(frozen=True)
class Estate:
    loss: Loss
    collateral: list[Layer]
    borne_by_others_yen: int  # the uncovered remainder included
    gain_yen: int
    returned_yen: int


@dataclass(frozen=True)
class Statement:
    default: Default
    firm: Firm
    loss_yen: int
    is_estimate: bool
    share: Share | None = None  # a survivor's
    estate: Estate | None = None  # the defaulter's


def statements_for(person: Person) -> list[Statement]:
    """The newest default's first."""
    return [
        statement
        for default in sealing.ended_defaults_for(person)
        for statement in statements_of(person, default)
    ]


def find_statement(person: Person, code: str, firm: str) -> Statement | None:
    default = sealing.ended_defaults_for(person).filter(code=code).first()
    found = statements_of(person, default) if default else ()
    return next((each for each in found if each.firm.code == firm), None)


def statements_of(person: Person, default: Default) -> Iterator[Statement]:
    running = Running(default)
    figures = running.loss.total_yen, running.loss.is_estimate
    for firm in sealing.firms_with_statements(person, default, running.backing.resources):
        if firm.id == default.firm_id:
            yield Statement(default, firm, *figures, estate=_estate(running))
        else:
            yield Statement(default, firm, *figures, share=_share(running, firm.code))


def _estate(running: Running) -> Estate:
    loss, sharing = running.loss, running.sharing
    return Estate(
        loss,
        [each for each in sharing.tiers if each.tier in DEFAULTERS_OWN],
        sum(each.amount_yen for each in sharing.tiers if each.tier not in DEFAULTERS_OWN),
        max(-loss.total_yen, 0),
        sharing.to_estate_yen,
    )


def _share(running: Running, firm: str) -> Share:
    required = running.backing.resources.fund_requirements
    return Share(required[firm], sum(required.values()), list(_parts(running, firm)))


def _parts(running: Running, firm: str) -> Iterator[Part]:
    backing, met_yen = running.backing, 0
    times = Fraction(backing.waterfall.special_charge_multiple)
    limits = {
        Tier.SURVIVORS_FUND: backing.resources.survivors_funds[firm],
        Tier.SPECIAL_CHARGE: int(backing.resources.fund_requirements[firm] * times),
    }
    for step in backing.waterfall.steps:
        layers = [running.sharing.of(tier) for tier in step]
        step_yen = sum(layer.amount_yen for layer in layers)
        for layer in (each for each in layers if each.tier in limits):
            place, percent = _place(running, layer, firm)
            yield Part(
                tier=layer.tier,
                met_before_yen=met_yen,
                met_beside_yen=step_yen - layer.amount_yen,
                passed_on_yen=max(running.loss.total_yen, 0) - met_yen - step_yen,
                tier_yen=layer.amount_yen,
                tier_available_yen=layer.available_yen,
                own_limit_yen=limits[layer.tier],
                own_available_yen=layer.available_by_firm[firm],
                place=place,
                percent=percent,
                own_yen=layer.by_firm[firm],
            )
        met_yen += step_yen


def _place(running: Running, layer: Layer, firm: str) -> tuple[int | None, Decimal | None]:
    """A rate and no sums, since a place may hold just one other firm."""
    order = running.order
    if order is None or layer.tier != Tier.SURVIVORS_FUND:
        return None, None
    place = order.get(firm, THE_REST)
    alike = [each for each in layer.by_firm if order.get(each, THE_REST) == place]
    paid_yen = sum(layer.by_firm[each] for each in alike)
    available_yen = sum(layer.available_by_firm[each] for each in alike)
    return place, cut(Fraction(100 * paid_yen, available_yen or 1), 6)
