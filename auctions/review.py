"""What a submission would change, before it is sent. Nothing here stores anything."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from uuid import uuid4

from auctions import sealing
from auctions.bid_sheets import Sheet
from auctions.models import Round, Submission
from auctions.rules.bids import AnyBid
from auctions.rules.exposure import Exposure, exposure
from auctions.rules.lots import ValuedLot
from auctions.rules.submissions import read_any
from auctions.services.bidding import Draft, faults_in
from participants.models import Person
from sheets.faults import refuse_any


@dataclass(frozen=True)
class OwnBids:
    """A firm's standing bids after one of its submissions."""

    position: int
    made_in: Mapping[str, Submission]  # by lot, the last submission that named it

    def on(self, lot: str) -> list[AnyBid]:
        submission = self.made_in.get(lot)
        return [read_any(bid) for bid in submission.lots[lot]] if submission else []


@dataclass(frozen=True)
class Change:
    lot: ValuedLot
    before: Sequence[AnyBid]
    after: Sequence[AnyBid]
    is_far_off: bool
    unseen: Submission | None  # a change to this lot that the sender has not seen


@dataclass(frozen=True)
class Review:
    changes: list[Change]
    seen: int  # what to send as `seen`, now that this review has been
    before: Exposure  # the firm's whole book if every bid filled
    after: Exposure


def own_bids(person: Person, round: Round, up_to: int | None = None) -> OwnBids:
    """Staff, who enter telephoned bids unseen, get none."""
    if not person.firm_id:
        return OwnBids(0, {})
    submitted = sealing.submissions_for(person, round).select_related("sent_by")
    if up_to is not None:
        submitted = submitted.filter(position__lte=up_to)
    position, made_in = 0, {}
    for submission in submitted.order_by("position"):
        position = submission.position
        made_in.update(dict.fromkeys(submission.lots, submission))
    return OwnBids(position, made_in)


def review(
    person: Person, round: Round, lots: Mapping[str, Sequence[AnyBid]], seen: int | None = None
) -> Review:
    offered = sealing.lots_for(person, round)
    refuse_any(faults_in(round, Draft(uuid4(), lots)))
    own, rules = own_bids(person, round), round.bid_rules
    changes, before, after = [], Exposure(), Exposure()
    for code, lot in offered.items():
        standing = own.on(code)
        as_it_stands = exposure(lot, standing)
        before += as_it_stands
        if code not in lots:
            after += as_it_stands
            continue
        after += exposure(lot, lots[code])
        last = own.made_in.get(code)
        is_unseen = last and (last.sent_by != person if seen is None else last.position > seen)
        is_far_off = any(lot.is_far_off(bid, rules) for bid in lots[code])
        changes.append(Change(lot, standing, lots[code], is_far_off, last if is_unseen else None))
    return Review(changes, own.position, before, after)


def changes_in(sheet: Sheet, person: Person, round: Round) -> Sheet:
    """The sheet without the lots that it leaves as they are.

    A row left as it was downloaded does not undo what a colleague has done to that lot since.
    """
    now = own_bids(person, round)
    then = now if sheet.seen is None else own_bids(person, round, up_to=sheet.seen)

    def is_change(code: str, bids: set[AnyBid]) -> bool:
        last = now.made_in.get(code)
        if last and last.sent_by != person and bids == set(then.on(code)):
            return False
        return bids != set(now.on(code))

    # Staff see no standing bids, so every row of theirs counts.
    lots = {
        code: bids
        for code, bids in sheet.lots.items()
        if not person.firm_id or is_change(code, set(bids))
    }
    return Sheet(lots, None if sheet.seen is None else then.position)
