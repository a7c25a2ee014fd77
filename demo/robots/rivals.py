"""The demo's robots, which call the same services as the bidding page."""

from contextlib import suppress
from datetime import datetime, timedelta
from random import Random
from uuid import uuid4

from django.db.models import QuerySet

from auctions.models import Round
from auctions.offer import lots_of
from auctions.rules.timing import Phase
from auctions.services import bidding, closing, viewing
from demo.made_up import firms
from demo.robots import strategy
from journal import clock
from participants.models import Person, Role
from sheets.faults import Refused

_ARRIVE_WITHIN = timedelta(seconds=40)


def open_rounds() -> list[Round]:
    now = clock.now()
    return [round for round in closing.running() if round.phase(now) is Phase.OPEN]


def bid_when_due() -> None:
    """They come one by one, so that staff can watch the turnout grow."""
    for round in open_rounds():
        now = clock.now()
        for robot in _yet_to_bid(round):
            if _arrival(robot, round) <= now:
                _bid(robot, round)


def bid_now(round: Round, at_most: int | None = None) -> None:
    for robot in _yet_to_bid(round)[:at_most]:
        _bid(robot, round)


def send(person: Person, round: Round, sheet: strategy.Sheet) -> None:
    """Staff may have narrowed the far-off band, so every lot is acknowledged."""
    viewing.undertake(by=person, round=round)
    viewing.view_lots(by=person, round=round, through="page")
    seen = round.submissions.filter(firm=person.firm).count()
    draft = bidding.Draft(uuid4(), sheet, acknowledged=set(sheet), seen=seen)
    bidding.submit(by=person, round=round, draft=draft)


def _yet_to_bid(round: Round) -> QuerySet[Person]:
    """A robot leaves a firm alone once a person has bid for it."""
    invited = round.invitations.filter(voided_at=None, firm__is_suspended=False)
    robots = Person.objects.filter(
        email__startswith=firms.ROBOT_PREFIX,
        is_active=True,
        role=Role.BIDDER,
        firm__in=invited.values("firm"),
    )
    return (
        robots.exclude(firm__code=firms.VISITORS_FIRM)
        .exclude(firm__in=round.submissions.values("firm"))
        .select_related("firm")
    )


def _arrival(robot: Person, round: Round) -> datetime:
    window = min(_ARRIVE_WITHIN, (round.closes_at - round.opens_at) / 2)
    return round.opens_at + window * Random(f"{round.code}/{robot.email}").random()


def _bid(robot: Person, round: Round) -> None:
    lots = [
        strategy.as_offered(lot, is_first_stage=round.is_first_stage)
        for lot in lots_of(round).values()
    ]
    with suppress(Refused):  # staff may suspend or close the round at any moment
        send(
            robot,
            round,
            next(strategy.sheets(f"{round.code}/{robot.email}", lots, round.bid_rules)),
        )
