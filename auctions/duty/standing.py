"""Where each firm stands against its duty to bid."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

from django.db.models import Sum

from auctions import books, sealing
from auctions.models import Award, Default, Round
from auctions.offer import lots_of
from auctions.review import OwnBids
from auctions.rules.bids import AnyBid
from auctions.rules.duty import Conduct, Duty, Owed, bidding_order, duty_in
from auctions.rules.submissions import read_any
from margin.backings import backing_of
from participants.models import Person
from participants.roles import firm_of


def order_of(default: Default) -> dict[str, int] | None:
    """By firm code, if the waterfall has a bidding order. It reads no sealed round."""
    backing = backing_of(default.code)
    if not backing.waterfall.has_bidding_order:
        return None
    tallied = [_conduct(round) for round in default.rounds.exclude(tallied_at=None)]
    return bidding_order(backing.resources.fund_requirements, tallied)


def duty_of(round: Round) -> Duty | None:
    """It holds every firm's fund requirement, so show a firm only its own `Owed`."""
    return _duty(round.commitment)


def duty_for(person: Person, round: Round) -> Duty | None:
    """The round's, if it asks anything of this person's firm."""
    duty = duty_of(round) if person.firm_id else None
    return duty if duty and firm_of(person).code in duty.requirements else None


def own_duty(
    person: Person, round: Round, own: OwnBids, changed: Mapping[str, Sequence[AnyBid]]
) -> list[Owed]:
    """By lot, with `changed` laid over the firm's bids. Empty where the person has no duty."""
    if not (duty := duty_for(person, round)):
        return []
    firm = firm_of(person).code
    won = _won(round) if round.tallied_at else Counter()
    return [
        duty.owed(firm, lot, changed[code] if code in changed else own.on(code), won[firm, code])
        for code, lot in sealing.lots_for(person, round).items()
    ]


def duty_by_firm(person: Person, round: Round) -> dict[str, list[Owed]]:
    """For the house, and only after the tally: a shortfall tells how a firm has bid."""
    sealing.require_unsealed(person, round)
    if not round.tallied_at or not duty_of(round):
        return {}
    conduct = _conduct(round)
    return {firm: owed for firm in conduct.bids if (owed := conduct.owed_by(firm))}


@lru_cache(maxsize=16)
def _duty(commitment: str) -> Duty | None:
    round = Round.objects.select_related("default", "settings").get(commitment=commitment)
    backing = backing_of(round.default.code)
    return duty_in(
        backing.waterfall,
        backing.resources,
        round.invitations.values_list("firm__code", flat=True),
        round.bid_rules,
        is_first_stage=round.is_first_stage,
    )


def _conduct(round: Round) -> Conduct:
    duty = duty_of(round)
    written = books.standing(books.counted(round)) if duty else {}
    counted = round.invitations.exclude(voided_at__lt=round.tallied_at).order_by("firm__code")
    bids = {
        firm: {lot: list(map(read_any, own)) for lot, own in written.get(firm, {}).items()}
        for firm in counted.values_list("firm__code", flat=True)
    }
    return Conduct(duty, lots_of(round), bids, _won(round))


def _won(round: Round) -> Counter[tuple[str, str]]:
    awards = Award.objects.filter(lot__round=round).order_by()
    totals = awards.values_list("firm__code", "lot__code").annotate(Sum("face"))
    return Counter({(firm, lot): face for firm, lot, face in totals})
