"""A firm undertakes to keep a portfolio confidential, and each look at it is recorded."""

from collections.abc import Mapping

from django.db import transaction

from auctions import sealing
from auctions.models import Round, Undertaking
from auctions.rules.lots import ValuedLot
from journal import services as journal
from participants.models import Person, Role
from participants.roles import firm_of, require
from sheets.faults import Forbidden


@transaction.atomic
def undertake(*, by: Person, round: Round) -> None:
    """It holds for every round of the default. Doing it again changes nothing."""
    require(by, Role.BIDDER)
    firm, default = firm_of(by), round.default
    if not sealing.rounds_for(by).filter(id=round.id).exists():
        raise Forbidden.because("not_invited", "This firm is not invited to this round.")
    journal.lock(default.stream_of(firm))
    if not sealing.has_undertaken(firm, default):
        entry = journal.record(
            default.stream_of(firm), "confidentiality.accepted", by, firm=firm.code
        )
        Undertaking.objects.create(default=default, firm=firm, given_by=by, given_at=entry.at)


@transaction.atomic
def view_lots(*, by: Person, round: Round, through: str) -> Mapping[str, ValuedLot]:
    """`through` says how: `page`, `api` or `download`."""
    lots = sealing.lots_for(by, round)
    if by.firm:
        stream = round.default.stream_of(by.firm)
        journal.record(
            stream, "portfolio.viewed", by, firm=by.firm.code, round=round.code, through=through
        )
    return lots
