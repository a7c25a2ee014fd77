"""The house of the worked table in docs/loss.md. P, Q and R are firms 0012, 0034 and 0056."""

import pytest

from auctions.services import closing
from journal import clock
from margin.models import Fund, FundShare, MarginSettings, Run
from margin.services import depositing
from margin.services.waterfalls import change_waterfall
from tests.auctions.loss.steps import M
from tests.auctions.story import Story, fresh
from tests.audit.saga import Clock


class TimedStory(Story):
    """Its clock moves, and its deadlines do not, since a replay would see a moved deadline."""

    def finish(self, round):
        clock.now.at = round.closes_at
        closing.sweep()
        return fresh(round)


@pytest.fixture
def funded(cast, monkeypatch):
    monkeypatch.setattr(clock, "now", Clock())
    return with_funds(TimedStory(cast))


def with_funds(story):
    cast = story.cast
    change_waterfall(by=cast.staff, first_reserve_yen=1_750 * M, second_reserve_yen=1_750 * M)
    (settings := MarginSettings.current()).pk or settings.save()
    run = Run.objects.create(
        day=story.today, number=1, revision=1, made_at=clock.now(), settings=settings
    )
    fund = Fund.objects.create(run=run, size_yen=12_000 * M)
    funds = {cast.firm: 6_000, cast.rival_firm: 3_000, cast.third_firm: 1_000}
    for firm, millions in (funds | {cast.failing_firm: 2_000}).items():
        FundShare.objects.create(fund=fund, firm=firm, requirement_yen=millions * M)
        _deposit(cast, firm, "fund", millions)
    _deposit(cast, cast.failing_firm, "margin", 12_000)
    return story


def _deposit(cast, firm, purpose, millions):
    depositing.record(
        by=cast.staff,
        reference=f"{firm.code}-{purpose}",
        participant=firm.code,
        purpose=purpose,
        direction="deposit",
        cash=millions * M,
    )
