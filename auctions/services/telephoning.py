"""A bid taken by telephone, for a firm that cannot reach the system.

One member of staff enters it and another checks it. It counts from the check, which must come
before the close, and nobody else outside the firm sees its amounts.
"""

from django.db import transaction

from auctions import notices
from auctions.errors import text_withheld
from auctions.models import Round, Submission, TelephonedBid
from auctions.rules import submissions
from auctions.services import bidding
from auctions.services.bidding import Draft
from doors.values import required_text
from journal import clock
from journal import services as journal
from journal.models import Stream
from participants.models import Firm, Person, Role
from participants.roles import require
from sheets.faults import Conflict, Forbidden, refuse_any


def enter(*, by: Person, round: Round, firm: Firm, caller: str, draft: Draft) -> TelephonedBid:
    require(by, Role.STAFF)
    caller = required_text(caller, field="caller", limit=200)
    with bidding.refusals_recorded(round, firm, by), transaction.atomic():
        bidding.require_open(round, clock.now())
        bidding.require_eligible(round, firm)
        refuse_any(bidding.faults_in(round, draft))
        far_off = bidding.far_off_lots(round, draft.lots)
        refuse_any(bidding.unacknowledged(round, far_off, draft))
        lots = submissions.write(draft.lots)
        bid, is_new = TelephonedBid.objects.get_or_create(
            round=round,
            firm=firm,
            uuid=draft.id,
            defaults={
                "caller": caller,
                "lots": lots,
                "acknowledged": far_off,
                "seen": Stream.objects.get(name=round.stream_of(firm)).position,
                "entered_by": by,
                "entered_at": clock.now(),
            },
        )
        if (bid.lots, bid.entered_by) != (lots, by):
            raise Conflict.because(
                "id_reused", "This id has been used for other bids. Use a new one.", field="id"
            )
        if is_new:
            _record(bid, "telephoned.entered", by)
            notices.telephoned_bid_waiting(bid)
        return bid


@text_withheld()
@transaction.atomic
def take(*, by: Person, bid: TelephonedBid) -> None:
    """Become its checker, and so the only other person who sees it."""
    _lock_waiting(bid, by)
    if by == bid.entered_by:
        raise Forbidden.because("own_request", "A second person must do this.")
    if bid.checker is None:
        bid.checker = by
        bid.save(update_fields=["checker"])
        _record(bid, "telephoned.taken", by)
    elif bid.checker != by:
        raise Conflict.because("taken", "%(name)s is checking this bid.", name=bid.checker.name)


def confirm(*, by: Person, bid: TelephonedBid) -> Submission:
    require(by, Role.STAFF)
    with bidding.refusals_recorded(bid.round, bid.firm, by), transaction.atomic(durable=True):
        _lock_waiting(bid, by)
        if bid.checker != by:
            raise Forbidden.because("not_checker", "Only its checker can submit a telephoned bid.")
        lots = {
            code: [submissions.read_any(each) for each in own] for code, own in bid.lots.items()
        }
        draft = Draft(bid.uuid, lots, bid.acknowledged, bid.seen)
        call = {"caller": bid.caller, "checked_by": by.email}
        try:
            submission = bidding.store(
                bid.round, bid.firm, draft, by=bid.entered_by, telephoned=call
            )
        except Conflict as conflict:
            if "changed_by_colleague" not in conflict.codes:
                raise
            # Those faults name the lots that the firm has bid on, which are sealed from staff.
            raise Conflict.because(
                "changed_by_firm",
                "The firm has changed its bids since this call. Reject this and ring it back.",
            ) from None
        bid.state = TelephonedBid.State.SUBMITTED
        bid.save(update_fields=["state"])
        notices.telephoned_bid_submitted(submission)
        return submission


@text_withheld()
@transaction.atomic
def reject(*, by: Person, bid: TelephonedBid) -> None:
    _lock_waiting(bid, by)
    if by not in (bid.entered_by, bid.checker):
        raise Forbidden.because(
            "not_checker", "Only the two who handle a telephoned bid can reject it."
        )
    bid.state = TelephonedBid.State.REJECTED
    bid.save(update_fields=["state"])
    _record(bid, "telephoned.rejected", by)


def _lock_waiting(bid: TelephonedBid, by: Person) -> None:
    require(by, Role.STAFF)
    bid.refresh_from_db(
        fields=["state", "checker"], from_queryset=TelephonedBid.objects.select_for_update()
    )
    if bid.state != TelephonedBid.State.WAITING:
        raise Conflict.because("already_decided", "Someone has already dealt with this.")


def _record(bid: TelephonedBid, kind: str, by: Person) -> None:
    stream = bid.round.default.stream_of(bid.firm)
    journal.record(stream, kind, by, round=bid.round.code, firm=bid.firm.code, caller=bid.caller)
