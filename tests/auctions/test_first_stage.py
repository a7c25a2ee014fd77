import pytest

from auctions.leaders import contests
from auctions.models import Award, Stage, Trade
from auctions.plans import LotPlan
from auctions.portfolio import LineState, holdings
from auctions.rules import draw
from auctions.services import proposing
from margin.models import Obligation
from sheets.faults import Conflict, Refused
from tests.auctions.story import ADVICE, BILLION, BOUGHT, FAIR_YEN, SMALL, SOLD, bid

TWO_LOTS = [LotPlan("A", [SOLD, BOUGHT]), LotPlan("B", [SMALL])]


def states(default, story):
    return {each.line.code: each.state for each in holdings(default, story.today)}


def test_lowest_bid_wins_and_is_spread_over_the_lines(story, cast):
    round = story.first_stage()
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN + 14_904_000})
    story.submit(cast.rival, round, {"ALL": FAIR_YEN + 14_904_001})
    story.finish(round)
    assert not Trade.objects.exists()

    story.confirm(round)

    # The fair amounts' sizes add up to 14,904 million, so each line is 0.1% of its own worse.
    assert list(Trade.objects.values_list("line__code", "firm__code", "face", "cash_yen")) == [
        (SOLD, "0012", 12 * BILLION, -11_928_060_000),
        (BOUGHT, "0012", 2 * BILLION, 1_985_984_000),
        (SMALL, "0012", 1 * BILLION, -979_020_000),
    ]
    assert Award.objects.get().cash_yen == FAIR_YEN + 14_904_000
    assert set(states(round.default, story).values()) == {LineState.MATCHED}


def test_trades_become_the_winners_obligations(story, cast):
    round = story.first_stage()
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    story.confirm(story.finish(round))

    own = Obligation.objects.filter(account__firm=cast.firm).order_by("id")
    assert list(own.values_list("issue__code", "face", "cash_yen")) == [
        (SOLD, 12 * BILLION, -11_940_000_000),
        (BOUGHT, -2 * BILLION, 1_984_000_000),
        (SMALL, 1 * BILLION, -980_000_000),
    ]


def test_drill_changes_no_real_position(story, cast):
    round = story.first_stage(is_drill=True)
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    story.confirm(story.finish(round))

    assert Trade.objects.count() == 3
    assert not Obligation.objects.filter(account__firm=cast.firm).exists()


def test_tie_goes_to_the_lowest_ticket(story, cast):
    round = story.first_stage()
    for person in (cast.bidder, cast.rival, cast.third):
        story.submit(person, round, {"ALL": FAIR_YEN})
    story.finish(round)

    seed = bytes.fromhex(round.tally.seed)
    by_ticket = sorted(["0012", "0034", "0056"], key=lambda firm: draw.ticket(seed, "ALL", firm))
    assert [each.firm for each in contests(round)["ALL"].ranking] == by_ticket


def test_only_what_is_passed_on_goes_to_the_second_stage(story, cast):
    round = story.first_stage(lots=TWO_LOTS)
    story.submit(cast.bidder, round, {"A": -9_950_000_000, "B": -979_000_000})
    story.finish(round)
    story.confirm(round, ["B"])
    assert states(round.default, story)[SOLD] is LineState.IN_ROUND

    story.pass_on(round, ["A"])

    second = story.announce(round.default, Stage.SECOND)
    assert list(second.lots.values_list("code", flat=True)) == [SOLD, BOUGHT]


@pytest.mark.parametrize(("above_reserve", "can_be_confirmed"), [(0, True), (1, False)])
def test_bid_above_the_reserve_cannot_be_confirmed(story, cast, above_reserve, can_be_confirmed):
    round = story.first_stage(lots=[LotPlan("ALL", [SOLD, BOUGHT, SMALL], reserve_yen=FAIR_YEN)])
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN + above_reserve})
    story.finish(round)

    assert contests(round)["ALL"].can_be_confirmed is can_be_confirmed


def test_lot_with_no_bid_cannot_be_confirmed(story):
    round = story.finish(story.first_stage())

    with pytest.raises(Refused, match="cannot_confirm"):
        story.confirm(round)


def test_lot_is_decided_once(story, cast):
    round = story.first_stage()
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    story.finish(round)
    proposal = proposing.propose_confirmation(
        by=cast.staff, round=round, lots=["ALL"], advice=ADVICE
    )
    story.pass_on(round)

    with pytest.raises(Conflict, match="already_decided"):
        story.approve(proposal)
    assert not Trade.objects.exists()


def test_nothing_is_decided_before_the_tally(story):
    with pytest.raises(Conflict, match="nothing_to_decide"):
        story.pass_on(story.first_stage())


def test_leader_that_defaults_before_the_award_gives_way_to_the_next(story, cast):
    story.owe(cast.firm, SOLD, BILLION, -BILLION)
    round = story.first_stage()
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    story.submit(cast.rival, round, {"ALL": FAIR_YEN + 1})
    story.finish(round)
    proposal = proposing.propose_confirmation(
        by=cast.staff, round=round, lots=["ALL"], advice=ADVICE
    )

    story.declare(cast.firm)

    with pytest.raises(Conflict, match="leader_changed"):
        story.approve(proposal)
    story.confirm(round)
    assert Award.objects.get().firm == cast.rival_firm


def test_first_stage_takes_one_amount_for_a_lot(story, cast):
    round = story.first_stage()

    with pytest.raises(Refused, match="one_amount"):
        story.submit(cast.bidder, round, {"ALL": [bid("-99.5", BILLION)]})


@pytest.mark.parametrize(("off_by", "is_far_off"), [(300_000_000, False), (300_000_001, True)])
def test_band_is_two_yen_per_hundred_of_the_gross_face(story, cast, off_by, is_far_off):
    round, lots = story.first_stage(), {"ALL": FAIR_YEN - off_by}

    if is_far_off:
        with pytest.raises(Refused, match="far_off"):
            story.submit(cast.bidder, round, lots)
    assert (
        story.submit(cast.bidder, round, lots, acknowledged=["ALL"] if is_far_off else []).position
        == 1
    )
