"""A default of the usual size on a running stack."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from uuid import uuid4

from auctions.models import Default, Round
from auctions.offer import lots_of
from auctions.services import bidding, viewing
from config.stack import throwaway
from demo import loading
from demo.house import House
from demo.made_up import market
from demo.robots import strategy
from journal import clock
from participants.models import Person, Role

FIRMS, LOTS = 41, 300


@dataclass(frozen=True)
class Scene:
    url: str
    house: House
    default: Default
    bidders: list[Person]

    def everyone_bids(self, round: Round) -> None:
        whole = round.is_first_stage
        lots = [strategy.as_offered(lot, is_first_stage=whole) for lot in lots_of(round).values()]
        for bidder in self.bidders:
            viewing.undertake(by=bidder, round=round)
            for sheet in strategy.sheets(bidder.email, lots, round.bid_rules):
                bidding.submit(by=bidder, round=round, draft=bidding.Draft(uuid4(), sheet, sheet))


@contextmanager
def usual_size() -> Iterator[Scene]:
    with throwaway() as stack:
        stack.start_database()
        stack.start_broker()
        stack.migrate()
        url = stack.start_application()
        loading.load_made_up("issues", market.issues_csv(clock.today()))
        loading.load_made_up("curves", market.curves_csv(clock.today()))
        defaulter = loading.load_drill_data(FIRMS, LOTS, seed=1).firms[-1].code
        house = House.at_work()
        default = house.declare(defaulter, "A benchmark.")
        stack.wait_until_ready()
        yield Scene(url, house, default, list(Person.objects.filter(role=Role.BIDDER)))
