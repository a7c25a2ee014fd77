import csv
import hmac
import json
from collections import defaultdict
from datetime import timedelta
from decimal import Decimal
from hashlib import sha256
from pathlib import Path
from uuid import uuid4

import pytest

from auctions import results
from auctions.models import Award, Stage, Trade
from auctions.plans import LotPlan
from auctions.portfolio import LineState, holdings
from auctions.results import Fate
from auctions.services import viewing
from bonds.pricing import business_calendar
from margin.models import Obligation
from participants.models import Role
from sheets.faults import Refused
from tests.auctions.story import BILLION, BOUGHT, SMALL, SOLD, bid
from tests.cast import make_firm, make_person

CASE = Path(__file__).parents[1] / "cases" / "second-stage"


def rows(name):
    return list(csv.DictReader((CASE / name).read_text().splitlines()))


def digest_of(round, firm, submission_id, lots):
    content = {"round": round.code, "firm": firm, "id": str(submission_id), "lots": lots}
    return sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).digest()


def ids_that_repeat_the_cases_draw(round, sheets):
    """Only a test can choose the draw like this, as it needs the secret and everyone's bids."""
    while True:
        ids = {firm: uuid4() for firm in sheets}
        digests = sorted(digest_of(round, firm, ids[firm], sheets[firm]) for firm in sheets)
        seed = sha256(bytes.fromhex(round.secret) + sha256(b"".join(digests)).digest()).digest()
        tickets = [
            hmac.digest(seed, f"10Y-382|{firm}".encode(), "sha256")
            for firm in ("0012", "0056", "0034")
        ]
        if tickets == sorted(tickets):
            return ids, seed


def announce_the_case(story, **options):
    failed, lots = make_firm("0097"), []
    for row in rows("lots.csv"):
        story.add_issue(row["lot"], "98", days=700, coupon=1)
        face = int(row["face"]) * (1 if row["side"] == "sell" else -1)
        story.owe(failed, row["lot"], face, -face)
        reserve = Decimal(row["reserve"]) if row["reserve"] else None
        lots.append(LotPlan(row["lot"], [row["lot"]], reserve_per_100=reserve))
    first = story.finish(story.announce(story.declare(failed), Stage.FIRST))
    story.pass_on(first)
    return story.announce(first.default, Stage.SECOND, lots=lots, **options)


@pytest.mark.parametrize(("uniform", "name"), [(False, "awards.csv"), (True, "awards-uniform.csv")])
def test_worked_case_gives_its_awards_through_the_services(story, cast, uniform, name):
    fourth = make_person("fourth", Role.BIDDER, make_firm("0078"))
    round = announce_the_case(story, uniform=uniform)
    viewing.undertake(by=fourth, round=round)
    sheets = defaultdict(lambda: defaultdict(list))
    for row in rows("bids.csv"):
        sheets[row.pop("participant")][row.pop("lot")].append(row)
    ids, seed = ids_that_repeat_the_cases_draw(round, sheets)
    for person in (fourth, cast.rival, cast.third, cast.bidder):
        lots = {
            code: [bid(each["amount_per_100"], int(each["face"])) for each in own]
            for code, own in sheets[person.firm.code].items()
        }
        story.submit(person, round, lots, id=ids[person.firm.code], acknowledged=list(lots))

    story.finish(round)

    assert round.tally.seed == seed.hex()
    assert round.commitment == sha256(bytes.fromhex(round.secret)).hexdigest()
    trades = Trade.objects.values_list(
        "line__code", "firm__code", "award__amount_per_100", "face", "cash_yen"
    )
    assert [list(map(str, each)) for each in trades] == [list(row.values()) for row in rows(name)]
    assert {each.lot.code: each.fate for each in results.results(cast.staff, round)} == {
        "10Y-382": Fate.FILLED,
        "20Y-189": Fate.FILLED,
        "5Y-181": Fate.PART_FILLED,
        "2Y-482": Fate.FILLED,
        "40Y-17": Fate.UNFILLED,
    }


def test_unfilled_face_is_offered_again_until_the_book_is_matched(story, cast):
    def book():
        return {
            each.line.code: (each.traded_face // BILLION, each.open_face // BILLION)
            for each in holdings(first.default, story.today)
        }

    first = story.second_stage()
    story.submit(cast.bidder, first, {SOLD: [bid("-99.5", 5 * BILLION)]})
    story.submit(cast.rival, first, {BOUGHT: [bid("99.3", BILLION)], SMALL: [bid("-98", BILLION)]})
    story.finish(first)
    assert book() == {SOLD: (5, 7), BOUGHT: (1, 1), SMALL: (1, 0)}

    again = story.announce(first.default, Stage.SECOND)
    assert list(again.lots.values_list("code", "lines__face")) == [
        (SOLD, 7 * BILLION),
        (BOUGHT, -BILLION),
    ]
    with pytest.raises(Refused, match="more_than_the_lot"):
        story.submit(cast.rival, again, {SOLD: [bid("-99.4", 7 * BILLION + 50_000)]})
    story.submit(
        cast.rival, again, {SOLD: [bid("-99.4", 7 * BILLION)], BOUGHT: [bid("99.4", BILLION)]}
    )
    story.finish(again)

    assert book() == {SOLD: (12, 0), BOUGHT: (2, 0), SMALL: (1, 0)}
    assert {each.state for each in holdings(first.default, story.today)} == {LineState.MATCHED}
    won = Obligation.objects.filter(snapshot=None).order_by("id")
    assert list(won.values_list("account__code", "issue__code", "face", "cash_yen")) == [
        ("0012-1", SOLD, 5 * BILLION, -4_975_000_000),
        ("0034-1", BOUGHT, -BILLION, 993_000_000),
        ("0034-1", SMALL, BILLION, -980_000_000),
        ("0034-1", SOLD, 7 * BILLION, -6_958_000_000),
        ("0034-1", BOUGHT, -BILLION, 994_000_000),
    ]


def test_trade_settles_in_instructions_on_the_later_of_its_lines_date_and_the_next_day(story, cast):
    forward_day = business_calendar().after(story.today + timedelta(days=20))
    story.owe(cast.failing_firm, SMALL, 150_000, -147_000, forward_day)
    round = story.second_stage()
    lots = {
        SOLD: [bid("-99.511", 10_000_050_000)],
        f"{SMALL}@{forward_day}": [bid("-98.001", 150_000)],
    }
    story.submit(cast.bidder, round, lots)
    story.finish(round)

    spot, forward = Trade.objects.all()
    assert (spot.settles_on, forward.settles_on) == (story.today + timedelta(days=1), forward_day)
    assert (spot.cash_yen, forward.cash_yen) == (-9_951_149_755, -147_001)  # each cut from a half
    assert [(each.face, each.cash_yen) for each in spot.instructions] == [
        (5 * BILLION, -4_975_550_000),
        (5 * BILLION, -4_975_550_000),
        (50_000, -49_755),
    ]


def test_round_of_whole_lots_gives_each_lot_to_one_firm(story, cast):
    round = story.second_stage(whole_lots=True)
    with pytest.raises(Refused, match="whole_lots_only"):
        story.submit(cast.third, round, {SOLD: [bid("-99.9", 11 * BILLION)]})
    story.submit(cast.bidder, round, {SOLD: [bid("-99.4", 12 * BILLION)]})
    story.submit(cast.rival, round, {SOLD: [bid("-99.5", 12 * BILLION)]})
    story.finish(round)

    assert list(Award.objects.values_list("firm__code", "face")) == [("0034", 12 * BILLION)]


def test_house_sees_the_cover_the_cost_and_each_bids_turn(story, cast):
    round = story.second_stage()
    story.submit(cast.bidder, round, {BOUGHT: [bid("99.3", BILLION), bid("99.5", BILLION)]})
    story.submit(cast.rival, round, {BOUGHT: [bid("99.4", 1_500_000_000)]})
    story.finish(round)

    demand = results.demand(cast.staff, round)[1]
    # ¥1bn at 0.1 and ¥1bn at 0.2 above the reference price of 99.2.
    assert (demand.cover, demand.cost_yen) == (Decimal("1.75"), 3_000_000)
    turns = results.turns(cast.staff, round, demand.result.lot)
    assert [(turn.firm, turn.face_filled) for turn in turns] == [
        ("0012", BILLION),
        ("0034", BILLION),
        ("0012", 0),
    ]


def test_largest_amount_that_is_accepted_can_be_awarded(story, cast):
    round = story.second_stage()
    story.submit(cast.bidder, round, {BOUGHT: [bid("999.999", BILLION)]}, acknowledged=[BOUGHT])
    story.finish(round)

    assert Trade.objects.get().cash_yen == 9_999_990_000
