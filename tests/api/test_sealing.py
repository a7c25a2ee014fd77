from decimal import Decimal

import pytest

from auctions.models import Proposal
from auctions.plans import LotPlan
from tests.api.caller import ROOT, Caller, bid, schema
from tests.auctions.story import BILLION, SOLD

AMOUNT, RESERVE = "-99.537", "-97.123"
OURS = ("rounds", "defaults", "proposals", "interventions", "telephoned-bids")


@pytest.fixture
def round(story):
    lot = LotPlan(SOLD, [SOLD], reserve_per_100=Decimal(RESERVE))
    return story.second_stage(is_drill=True, lots=[lot])


@pytest.fixture
def receipt(api, round):
    return api.bidder.submit(round, {SOLD: [bid(AMOUNT, BILLION)]})


def routes(round, method):
    """Every path in the schema that names this round or its default."""
    for template, operations in schema()["paths"].items():
        path = template.removeprefix(ROOT)
        if method in operations and path.startswith(OURS):
            code = round.code if path.startswith("rounds") else round.default.code
            number = Proposal.objects.first().id
            yield path.format(
                code=code, lot=SOLD, line_code=SOLD, position=1, number=number, form="csv"
            )


def all_seen_by(caller, round):
    return " ".join(str(caller.get(path).body) for path in routes(round, "get"))


@pytest.mark.parametrize("reader", ["rival", "staff", "auditor", "administrator"])
def test_nobody_outside_the_firm_sees_a_bid_or_the_secret_before_the_tally(
    api, story, round, receipt, reader
):
    story.move_close(round, 0)

    seen = all_seen_by(getattr(api, reader), round)

    assert not [each for each in (AMOUNT, receipt["id"], receipt["digest"]) if each in seen]
    assert round.secret not in seen


def test_tally_opens_bids_to_the_house_and_only_the_draw_to_a_rival(api, story, round, receipt):
    api.third.submit(round, {SOLD: [bid("-99.4", BILLION)]})
    story.finish(round)

    by_rival, by_auditor = all_seen_by(api.rival, round), all_seen_by(api.auditor, round)

    assert round.secret in by_rival
    assert not [each for each in (AMOUNT, receipt["id"], "'0012'", RESERVE) if each in by_rival]
    assert all(each in by_auditor for each in (AMOUNT, receipt["id"], RESERVE))
    assert api.staff.get(f"rounds/{round.code}/submissions/?firm=0012").rows == [receipt.body]


def test_firm_is_never_told_the_reserve_or_the_defaulter(api, round, receipt):
    seen = all_seen_by(api.bidder, round)

    assert AMOUNT in seen
    assert RESERVE not in seen
    assert "Firm 0098" not in seen


@pytest.mark.parametrize("outsider", ["defaulter", "affiliate", "administrator"])
def test_outsider_finds_no_round_or_default(api, round, outsider):
    caller, lists = getattr(api, outsider), {"rounds/", "defaults/", "proposals/"}

    assert {caller.get(path)["count"] for path in lists} == {0}
    assert {caller.get(path).status for path in set(routes(round, "get")) - lists} == {404}
    assert {caller.post(path).status for path in set(routes(round, "post")) - lists} == {404}


def test_stranger_is_asked_for_a_token_on_every_route(round):
    answers = [Caller().get(path) for path in routes(round, "get")]
    answers += [Caller().post(path) for path in routes(round, "post")]

    assert {answer.refusal for answer in answers} == {(401, "not_authenticated")}


@pytest.mark.parametrize(
    ("reader", "allowed"), [("auditor", "checklist"), ("observer", "check/receipt")]
)
def test_readers_can_change_nothing(api, round, reader, allowed):
    paths = [path for path in routes(round, "post") if allowed not in path]

    assert {getattr(api, reader).post(path).status for path in paths} == {403, 404}


def test_every_object_of_a_drill_says_so(api, story, round, receipt):
    story.finish(round)
    answers = {
        (name, path): getattr(api, name).get(path)
        for name in ("bidder", "staff")
        for path in routes(round, "get")
    }

    unmarked = [
        asked
        for asked, answer in answers.items()
        if answer.status == 200 and isinstance(answer.body, dict)
        for each in answer.body.get("results", [answer.body])
        if each.get("is_drill") is not True
    ]

    assert unmarked == []
