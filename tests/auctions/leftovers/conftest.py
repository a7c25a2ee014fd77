from decimal import Decimal

import pytest

from auctions.services import leftovers, proposing
from tests.api.conftest import api
from tests.auctions.pages.conftest import reader
from tests.auctions.story import ADVICE, BILLION, SOLD

__all__ = ["api", "reader"]


class Desk:
    """Staff at work on the leftovers of the story's default."""

    def __init__(self, story):
        self.story, self.staff = story, story.cast.staff

    def trade(self, default, code=SOLD, amount="-99.4", **changes):
        usual = {"by": self.staff, "kind": "market", "counterparty": "A dealer", "face": BILLION}
        return leftovers.record_trade(
            default=default,
            line=default.lines.get(code=code),
            amount_per_100=Decimal(amount),
            advice=ADVICE,
            **usual | changes,
        )

    def propose(self, default, code, **options):
        line = default.lines.get(code=code)
        return proposing.propose_tear_up(
            by=self.staff, default=default, line=line, advice=ADVICE, **options
        )

    def redeem(self, default, code):
        line = default.lines.get(code=code)
        return leftovers.redeem(by=self.staff, default=default, line=line, advice=ADVICE)


@pytest.fixture
def desk(story):
    return Desk(story)
