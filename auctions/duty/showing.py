"""The duty to bid on the desk, the review and the results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from auctions.duty.standing import duty_by_firm, duty_for, duty_of, own_duty
from auctions.models import Round
from auctions.review import own_bids
from auctions.rules.bids import AnyBid
from auctions.rules.duty import Owed
from participants.models import Firm, Person
from participants.roles import firm_of


@dataclass(frozen=True)
class Standing:
    """One firm in one round."""

    firm: Firm
    owed: Sequence[Owed]

    @property
    def short(self) -> list[Owed]:
        return [each for each in self.owed if each.shortfall_face]


def own_standing(
    person: Person, round: Round, changed: Mapping[str, Sequence[AnyBid]]
) -> Standing | None:
    if not duty_for(person, round):
        return None
    return Standing(firm_of(person), own_duty(person, round, own_bids(person, round), changed))


def standings(person: Person, round: Round) -> list[Standing]:
    if not duty_of(round):
        return []
    by_firm = duty_by_firm(person, round)
    firms = Firm.objects.in_bulk(by_firm, field_name="code")
    return [Standing(firms[code], owed) for code, owed in by_firm.items()]


def remark_on(rows: Sequence[dict[str, Any]], owed: Owed, round: Round) -> None:
    """Add a lot's shortfall to its first row on the desk, unless that row has a fault to tell."""
    if not owed.shortfall_face or not rows or rows[0]["tone"] == "bad":
        return
    if round.is_first_stage:
        words = _("Duty to bid: place one bid inside the band.")
    else:
        words = _("Duty to bid: ¥%(short)s short of ¥%(duty)s.") % {
            "short": f"{owed.shortfall_face:,}",
            "duty": f"{owed.duty_face:,}",
        }
    rows[0].update(remark=f"{rows[0]['remark']} {words}".strip(), tone="warning")
