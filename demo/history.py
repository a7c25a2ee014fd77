"""The demo's finished default, played through the services in a second or so."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

from auctions import plans
from auctions.models import Default, Round, Stage
from auctions.offer import lots_of
from auctions.rules.bids import AnyBid, Bid, WholeBid
from auctions.rules.lots import ValuedLot
from auctions.services import intervening, telephoning, viewing
from auctions.services.bidding import Draft
from bonds.rules.money import round_up
from demo.house import House
from demo.made_up import firms
from demo.robots import rivals
from participants.models import Person
from participants.roles import firm_of
from sheets.faults import Conflict

_TICK = Decimal("0.001")
_CUT_OFF = firms.MadeUpFirm(7)


def play(house: House) -> None:
    default = house.declare(firms.FIRST_TO_FAIL, "Drill: the firm missed its 10:00 margin call.")
    _first_stage(house, default)
    _second_stage(house, default)
    again = house.announce(default, Stage.SECOND)
    rivals.bid_now(again)
    house.close_and_tally(again)
    house.end(default)


def _first_stage(house: House, default: Default) -> None:
    """The two shortest bands are confirmed, one of them to the visitor's firm."""
    lots = plans.lots_by_band(house.ready(default, Stage.FIRST))
    round = house.announce(default, Stage.FIRST, lots)
    shortest, next_shortest, *_ = lots_of(round).values()
    rivals.bid_now(round)
    _send(
        firms.BIDDER,
        round,
        {
            shortest.code: [WholeBid(shortest.fair_yen + shortest.gross_face // 2000)],
            next_shortest.code: [
                WholeBid(next_shortest.fair_yen + next_shortest.gross_face // 200)
            ],
        },
    )
    house.close_and_tally(round)
    house.confirm(round, [shortest.code, next_shortest.code])
    house.pass_on(round)


def _second_stage(house: House, default: Default) -> None:
    ready = house.ready(default, Stage.SECOND)
    *planned, last = plans.usual_lots(Stage.SECOND, ready)
    # Nobody bids as well as the fair amount, so this reserve leaves the lot for another round.
    reserve = round_up(line.fair_per_100, _TICK) if (line := ready[-1].valued) else None
    round = house.announce(
        default, Stage.SECOND, [*planned, replace(last, reserve_per_100=reserve)]
    )
    tied, amended, withdrawn, lost, *_ = lots_of(round).values()
    _send(
        firms.BIDDER,
        round,
        {
            tied.code: [_bid(tied, "0", percent=60)],
            amended.code: [_bid(amended, "0.8", percent=50)],
            withdrawn.code: [_bid(withdrawn, "0.05", percent=40)],
            lost.code: [_bid(lost, "1.2", percent=100)],
        },
    )
    _send(firms.RIVAL, round, {tied.code: [_bid(tied, "0", percent=60)]})
    intervening.extend(
        by=house.staff,
        round=round,
        closes_at=round.closes_at + timedelta(minutes=15),
        reason="Two firms report that their lines are down.",
        advice="The committee advises 15 minutes more, so that every firm can bid.",
    )
    ladder = [_bid(amended, "0", percent=30), _bid(amended, "0.05", percent=40)]
    _send(firms.COLLEAGUE, round, {amended.code: ladder})
    _send(firms.BIDDER, round, {withdrawn.code: []})
    _telephone(house, round, {withdrawn.code: [_bid(withdrawn, "0.01", percent=50)]})
    rivals.bid_now(round)
    house.close_and_tally(round)
    with suppress(Conflict):  # it is late, and the auditors' timeline shows the refusal
        _send(firms.RIVAL, round, {lost.code: [_bid(lost, "0", percent=100)]})


def _bid(lot: ValuedLot, concession: str, *, percent: int) -> AnyBid:
    amount = round_up(lot.line.fair_per_100 + Decimal(concession), _TICK)
    return Bid(amount, lot.gross_face * percent // 100)


def _send(persona: firms.Persona, round: Round, sheet: dict[str, list[AnyBid]]) -> None:
    rivals.send(Person.objects.get(email=persona.email), round, sheet)


def _telephone(house: House, round: Round, sheet: dict[str, list[AnyBid]]) -> None:
    """The firm saw the portfolio before its line went down."""
    robot = Person.objects.get(email=_CUT_OFF.robot_email)
    viewing.undertake(by=robot, round=round)
    viewing.view_lots(by=robot, round=round, through="page")
    call = telephoning.enter(
        by=house.staff,
        round=round,
        firm=firm_of(robot),
        caller="Example Caller",
        draft=Draft(uuid4(), sheet, acknowledged=set(sheet)),
    )
    telephoning.take(by=house.approver, bid=call)
    telephoning.confirm(by=house.approver, bid=call)
