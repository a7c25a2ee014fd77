"""What the demo seeds, and what its robots and buttons do to it."""

from datetime import datetime, timedelta
from itertools import count

import pytest

from auctions import books
from auctions.models import Award, Decision, Default, Proposal, Round, Stage
from auctions.portfolio import LineState, holdings
from auctions.rules.timing import Phase
from auctions.services import declaring, intervening, proposing
from demo import director, history, mark
from demo.house import House
from demo.made_up import firms
from journal import clock
from journal.models import Entry
from participants.models import Firm, Notice, Person
from sheets.dates import JST
from sheets.faults import Refused


@pytest.fixture
def drill(db):
    return director.seed()


def bidders(round):
    return set(round.submissions.values_list("firm__code", flat=True))


def rivals_invited(round):
    return set(round.invitations.values_list("firm__code", flat=True)) - {firms.VISITORS_FIRM}


def test_the_seed_has_a_finished_default_to_read_and_a_round_to_bid_in(drill):
    finished = Default.objects.get(code="D1")
    first, second, again = finished.rounds.all()
    assert finished.ended_at
    assert {each.state for each in holdings(finished, clock.today())} == {LineState.MATCHED}
    assert {each.is_confirmed for each in Decision.objects.filter(lot__round=first)} == {
        True,
        False,
    }
    assert second.interventions.get(kind="extended").advice
    assert not Award.objects.filter(lot__round=second, lot__code=again.lots.get().code).exists()

    tied, amended, withdrawn, *_ = second.lots.all()
    whole, part = tied.awards.all()
    assert (whole.amount_per_100, whole.face * 2) == (part.amount_per_100, part.face * 3)
    own = books.standing(second.submissions.all())[firms.VISITORS_FIRM]
    assert len(own[amended.code]) == 2
    assert withdrawn.code not in own

    assert second.submissions.exclude(caller="").count() == 1
    assert Entry.objects.get(kind="submission.refused").data["reasons"] == ["late"]
    viewed = Entry.objects.filter(kind="portfolio.viewed", data__round=drill.code)
    assert {each.data["firm"] for each in viewed} == bidders(drill)
    unread = Notice.objects.filter(read_at=None)
    assert set(unread.values_list("link", flat=True)) == {drill.get_absolute_url()}

    assert (drill.code, drill.phase(clock.now() + timedelta(minutes=29))) == ("D2-R2", Phase.OPEN)
    assert drill.invitations.filter(firm__code=firms.VISITORS_FIRM).exists()
    assert set() < bidders(drill) < rivals_invited(drill)
    assert not Person.objects.exclude(email__endswith="@example.test").exists()


def test_robots_bid_in_a_round_that_the_visitor_announces_but_not_for_the_visitor(drill):
    house = House.at_work()
    round = house.announce(house.declare("0005", "A test."), Stage.FIRST)
    Round.objects.update_or_create(
        id=round.id, defaults={"opens_at": clock.now() - timedelta(minutes=1)}
    )
    for _ in range(2):
        director.let_robots_bid()
    assert bidders(round) == rivals_invited(round)
    assert round.submissions.count() == len(rivals_invited(round))


def test_starting_afresh_undoes_whatever_a_visitor_left_half_done(drill):
    house = House.at_work()
    intervening.suspend(by=house.staff, round=drill, reason="A test.")
    proposing.propose_cancellation(by=house.approver, round=drill, reason="A test.", advice="Yes.")
    house.close_and_tally(
        house.announce(house.declare(firms.VISITORS_FIRM, "A test."), Stage.FIRST)
    )
    real = declaring.declare(
        by=house.staff, firm=Firm.objects.get(code="0006"), reason="A test.", is_drill=False
    )
    Firm.objects.filter(code=firms.VISITORS_FIRM).update(is_suspended=True)
    Person.objects.filter(email=firms.APPROVER.email).update(is_active=False)

    fresh = director.start_afresh()

    assert set(Default.objects.filter(ended_at=None)) == {real, fresh.default}
    assert not Proposal.objects.filter(state="waiting").exists()
    assert fresh.invitations.filter(firm__code=firms.VISITORS_FIRM).exists()


def test_resuming_opens_a_drill_only_if_there_is_none(drill):
    assert director.resume() == drill
    director.close_now(drill)
    assert director.resume().code == "D3-R2"


def test_seeding_may_run_past_midnight_into_the_new_year_holidays(db, monkeypatch):
    start = datetime(2027, 12, 30, 23, 59, 52, tzinfo=JST)
    instants = (start + timedelta(seconds=tenths / 10) for tenths in count())
    monkeypatch.setattr(clock, "now", lambda: next(instants))
    round = director.seed()
    finished = Default.objects.get(code="D1")
    assert clock.tokyo_date(finished.declared_at) < clock.tokyo_date(round.opens_at)
    assert (bool(finished.ended_at), round.phase(clock.now())) == (True, Phase.OPEN)


def test_an_interrupted_seeding_is_played_again(db, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(history, "_second_stage", interrupt)
        with pytest.raises(KeyboardInterrupt):
            director.seed()
    assert not mark.is_seeded()
    assert director.seed().default == Default.objects.get(ended_at=None)


def test_a_database_with_other_data_is_not_seeded(cast):
    with pytest.raises(Refused, match="not_the_demos"):
        director.seed()
    assert not Firm.objects.filter(code=firms.VISITORS_FIRM).exists()
