"""P, Q and R have fund requirements of 6, 3 and 1. The lots are of ¥12bn, ¥2bn and ¥1bn."""

from collections import Counter
from dataclasses import replace

import pytest

from auctions.duty.standing import duty_of, order_of, own_duty
from auctions.models import Stage
from auctions.offer import lots_of
from auctions.plans import WHOLE_PORTFOLIO
from auctions.review import OwnBids
from auctions.rules.duty import Conduct, bidding_order
from margin.services.waterfalls import change_waterfall
from tests.auctions.story import BILLION, BOUGHT, FAIR_YEN, SMALL, SOLD, bid, fresh
from tests.participants.calling import browser, program

M = 10**6


@pytest.fixture
def first(funded, cast):
    change_waterfall(by=cast.staff, has_duty_to_bid=True, has_bidding_order=True)
    return funded.first_stage()


@pytest.fixture
def second(funded, cast, first):
    """Every firm did its duty in the first stage."""
    for person in (cast.bidder, cast.rival, cast.third):
        funded.submit(person, first, {WHOLE_PORTFOLIO: FAIR_YEN})
    funded.pass_on(funded.finish(first))
    return funded.announce(first.default, Stage.SECOND)


def shortfalls(person, round):
    rows = program(person).get(f"/api/v1/rounds/{round.code}/duty/").json()["results"]
    return {(row["firm"], row["lot"]): int(row["shortfall_face"]) for row in rows}


def test_duty_is_shared_by_requirement_rounded_up_and_capped_and_counts_only_earnest_bids(second):
    duty, lot = duty_of(second), lots_of(second)[SMALL]
    assert [duty.face(firm, lot) / M for firm in ("0012", "0034", "0056")] == [900, 450, 150]
    # 150% of ¥1bn is 214,285,714.29 for a seventh, and more than the lot for six sevenths.
    sevenths = replace(duty, requirements={"A": 1, "B": 6})
    assert [sevenths.face(firm, lot) for firm in "ABC"] == [214_300_000, BILLION, 0]

    # The fair amount is -98, so the band ends at -96.
    ladder = [bid("-90", 400 * M), bid("-96", 100 * M), bid("-95.999", 200 * M)]
    counted = [duty.owed("0034", lot, ladder, won).counted_face for won in (0, 100 * M, 101 * M)]
    assert counted == [100 * M, 100 * M, 300 * M]


def test_winning_exactly_ones_share_is_enough_and_a_yen_less_is_not():
    def places(won):
        round = Conduct(None, {}, {"P": {}, "Q": {}}, Counter(won))
        return bidding_order({"P": 3, "Q": 1, "uninvited": 4}, [round])

    assert places({("P", "A"): 75, ("Q", "A"): 25}) == {"P": 2, "Q": 2, "uninvited": 1}
    assert places({("P", "A"): 76, ("Q", "A"): 24}) == {"P": 2, "Q": 1, "uninvited": 1}
    assert places({}) == {"P": 1, "Q": 1, "uninvited": 1}


def test_firm_sees_its_shortfall_as_it_bids_and_staff_only_after_the_tally(funded, cast, second):
    funded.submit(cast.rival, second, {SOLD: [bid("-99.4", 5 * BILLION)]})
    desk, page = browser(cast.rival), f"/rounds/{second.code}/"
    typed = {"lot": SOLD, "amount": "-99.4", "price": "", "rate": "", "face": "53億", "seen": 1}
    draft = {"lots": {SOLD: [{"amount_per_100": "-99.4", "face": "5400000000"}]}}
    own = {("0034", SOLD): 400 * M, ("0034", BOUGHT): 900 * M, ("0034", SMALL): 450 * M}

    assert shortfalls(cast.rival, second) == own
    assert "¥400,000,000 short of ¥5,400,000,000" in desk.get(page).text
    assert (
        "¥100,000,000 short"
        in desk.post(page + "preview/", typed).json()[SOLD]["rows"][0]["remark"]
    )
    review = desk.post(page + "review/", typed).text
    assert "is short: 3" in review
    assert ">100,000,000<" in review
    reviewed = program(cast.rival).post(
        f"/api/v1{page}review/?margin=false", draft, content_type="application/json"
    )
    assert [int(each["shortfall_face"]) / M for each in reviewed.json()["duty"]] == [0, 900, 450]
    assert program(cast.staff).get(f"/api/v1{page}duty/").status_code == 403
    assert "Duty to bid" not in browser(cast.staff).get(page + "telephone/").text
    assert order_of(second.default) == {"0012": 1, "0034": 1, "0056": 1}

    funded.finish(second)

    assert shortfalls(cast.staff, second).items() > own.items()
    assert browser(cast.staff).get(page).text.count("Missed its duty") == 3
    assert "is short: 3" in desk.get(page).text


def test_order_is_missed_then_the_rest_then_won(funded, cast, second):
    faces = {SOLD: 12 * BILLION, BOUGHT: 2 * BILLION, SMALL: BILLION}
    for person, amounts in [
        (cast.bidder, ("-99.4", "99.3", "-97.9")),
        (cast.rival, ("-99.3", "99.4", "-97.8")),
        (cast.third, ("-99.2", "99.5", "-95")),  # the last is outside the band, and loses
    ]:
        lots = {code: [bid(a, faces[code])] for code, a in zip(faces, amounts, strict=True)}
        funded.submit(person, second, lots, acknowledged={SMALL})
    funded.finish(second)

    assert order_of(second.default) == {"0012": 2, "0034": 1, "0056": 0}


def test_far_off_first_stage_bid_counts_once_confirmed_and_a_defaulter_is_excused(
    funded, cast, first
):
    far_off = {WHOLE_PORTFOLIO: FAIR_YEN + 301 * M}
    funded.submit(cast.bidder, first, far_off, acknowledged={WHOLE_PORTFOLIO})
    funded.declare(cast.third_firm)
    funded.finish(first)
    assert order_of(first.default) == {"0012": 0, "0034": 0, "0056": 1}

    funded.confirm(fresh(first))

    assert order_of(first.default) == {"0012": 2, "0034": 0, "0056": 1}


def test_with_the_option_off_there_is_no_duty_and_no_query(funded, cast, django_assert_num_queries):
    round = funded.first_stage()
    assert "Duty to bid" not in browser(cast.bidder).get(round.get_absolute_url()).text
    assert (shortfalls(cast.bidder, round), order_of(round.default)) == ({}, None)
    with django_assert_num_queries(0):
        assert own_duty(cast.bidder, round, OwnBids(0, {}), {}) == []
