"""Declaring a default freezes the firm's obligations and nets them into lines."""

from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet

from auctions.locks import lock_default, lock_round
from auctions.models import Default, Invitation, Line, Stage
from auctions.rules.portfolio import LARGEST_LINE, Position, net
from auctions.services.recording import record
from bonds.models import Issue
from bonds.pricing import business_calendar
from doors.values import required_text
from journal import clock
from journal import services as journal
from margin.models import Obligation, Snapshot
from margin.positions import unsettled
from margin.services import periods
from participants.models import Firm, Person, Role
from participants.roles import require
from sheets.faults import Conflict, Refused


@transaction.atomic
def declare(*, by: Person, firm: Firm, reason: str, is_drill: bool) -> Default:
    require(by, Role.STAFF)
    reason = required_text(reason, field="reason")
    journal.lock(journal.HOUSE)
    if not is_drill and firm.defaults.filter(is_drill=False).exists():
        raise Conflict.because(
            "already_in_default", "This firm is already in default.", field="firm"
        )
    # Wait for any award or announcement in hand, which may involve this firm.
    for other in Default.objects.filter(ended_at=None).order_by("id"):
        lock_default(other)
    snapshot = Snapshot.objects.first()
    obligations = unsettled(snapshot).filter(account__firm=firm)
    at_stake = list(_unawarded_invitations(firm, is_drill))
    # A bidder with no position of its own must still be kept from winning.
    if not at_stake and not obligations.exists():
        raise Refused.because(
            "no_obligations",
            "This firm has no unsettled obligations. Load today's obligations first.",
            field="firm",
        )
    default = Default.objects.create(
        code=f"D{Default.objects.count() + 1}",
        firm=firm,
        is_drill=is_drill,
        reason=reason,
        declared_by=by,
        declared_at=clock.now(),
        snapshot=snapshot,
    )
    lines = _freeze(default, obligations, clock.tokyo_date(default.declared_at))
    backing = periods.admit(
        firm=firm, code=default.code, is_drill=is_drill, by=by, at=default.declared_at
    )
    record(
        default,
        "default.declared",
        by,
        default.declared_at,
        firm=firm.code,
        is_drill=is_drill,
        reason=reason,
        obligations_as_of=snapshot and snapshot.as_of,
        lines=[
            {
                "line": line.code,
                "settles_on": line.settles_on,
                "face": line.face,
                "cash_yen": line.cash_yen,
            }
            for line in lines
        ],
        waterfall=backing.waterfall.to_json(),
        resources=backing.resources.to_json(),
        earlier=backing.earlier_codes,
    )
    journal.record(journal.HOUSE, "default.opened", by, default=default.code)
    for invitation in at_stake:
        _void_bids(invitation, default, by)
    return default


def _freeze(default: Default, obligations: QuerySet[Obligation], today: date) -> list[Line]:
    legs = list(obligations.values_list("id", "issue__code", "settles_on", "face", "cash_yen"))
    default.obligations.add(*(leg[0] for leg in legs))
    netted = net((Position(*leg[1:]) for leg in legs), business_calendar().after(today))
    for code, each in netted.items():
        if max(abs(each.face), abs(each.cash_yen)) > LARGEST_LINE:
            raise Refused.because(
                "line_too_large",
                "Line %(line)s is too large to be right. Correct the obligations and load them.",
                field="firm",
                line=code,
            )
    issues = Issue.objects.in_bulk({each.issue for each in netted.values()}, field_name="code")
    lines = [
        Line(
            default=default,
            code=code,
            issue=issues[each.issue],
            settles_on=each.settles_on,
            face=each.face,
            cash_yen=each.cash_yen,
        )
        for code, each in netted.items()
    ]
    lines.sort(key=lambda line: (line.issue.matures_on, line.issue.code, line.settles_on))
    return Line.objects.bulk_create(lines)


def _unawarded_invitations(firm: Firm, is_drill: bool) -> QuerySet[Invitation]:
    """A drill touches only other drills."""
    unawarded = Q(round__tallied_at=None) | Q(round__stage=Stage.FIRST, round__lots__decision=None)
    invitations = Invitation.objects.filter(
        unawarded,
        firm=firm,
        voided_at=None,
        round__cancelled_at=None,
        round__default__ended_at=None,
    )
    if is_drill:
        invitations = invitations.filter(round__default__is_drill=True)
    return invitations.distinct().order_by("round_id")


def _void_bids(invitation: Invitation, because_of: Default, by: Person) -> None:
    """A bidder that defaults before the award wins nothing."""
    round = invitation.round
    invitation.voided_at = lock_round(round)
    invitation.save(update_fields=["voided_at"])
    record(
        round.default,
        "bids.voided",
        by,
        invitation.voided_at,
        round=round.code,
        firm=because_of.firm.code,
        because_of=because_of.code,
    )
