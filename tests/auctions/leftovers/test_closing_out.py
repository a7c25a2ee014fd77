import json
from datetime import timedelta
from functools import partial

import pytest

from auctions.bundles.making import make_bundle
from auctions.integrity.checking import examine
from auctions.leftovers.tear_ups import preview
from auctions.models import Cost, Trade
from auctions.replay.verifying import verify
from auctions.services import costs, proposing
from journal import keys
from journal.rules import Broken
from margin.models import Obligation
from participants.models import Notice
from sheets.faults import Refused
from tests.auctions.story import BILLION, BOUGHT, SMALL, SOLD
from tests.audit.forging import entry, signed_again
from tests.audit.test_integrity import as_superuser
from tests.threads import outcome, together


def refusal(function, *args, **kwargs):
    with pytest.raises(Refused) as caught:
        function(*args, **kwargs)
    return caught.value.codes


def new_obligations():
    made = Obligation.objects.filter(snapshot=None).order_by("id")
    return list(made.values_list("account__firm__code", "face", "cash_yen"))


def test_bad_trade_is_refused_by_name_and_stores_nothing(story, desk):
    default = story.declare()
    negotiated = {"kind": "negotiated"}
    for code, changes in [
        ("more_than_open", {"face": 12 * BILLION + 50_000}),
        ("off_unit", {"face": 60_000}),
        ("off_unit", {"face": -50_000}),
        ("wrong_sign", {"amount": "99.4"}),
        ("wrong_sign", {"code": BOUGHT, "amount": "-99.2"}),
        ("too_precise", {"amount": "-99.4000000000001"}),
        ("far_off", {"amount": "-97.499"}),
        ("missing", {"counterparty": " "}),
        ("unknown_kind", {"kind": "tear_up"}),
        ("not_an_outsider", {"counterparty": "0012"}),
        ("not_a_survivor", negotiated | {"counterparty": "0098"}),
        ("not_a_survivor", negotiated | {"counterparty": "0099"}),
        ("open_face_changed", {"seen_open_face": BILLION}),
    ]:
        assert refusal(desk.trade, default, **changes) == [code]
    assert refusal(desk.redeem, default, SOLD) == ["not_maturing"]
    assert refusal(desk.propose, default, SOLD) == ["no_other_side"]

    story.announce(default, 1)
    assert refusal(desk.trade, default) == refusal(desk.propose, default, SOLD) == ["line_in_round"]
    assert not Trade.objects.exists()


@pytest.mark.parametrize("is_drill", [False, True])
def test_survivor_never_gives_up_more_than_it_has(story, cast, desk, is_drill):
    later = story.today + timedelta(30)
    story.owe(cast.firm, SOLD, -5 * BILLION, 1)
    story.owe(cast.firm, SOLD, 1 * BILLION, -1)
    story.owe(cast.rival_firm, SOLD, 7 * BILLION, -1)  # on the defaulter's own side
    story.owe(cast.third_firm, SOLD, -7 * BILLION, 1, later)
    default = story.declare(is_drill=is_drill)
    assert refusal(desk.propose, default, SOLD) == ["other_side_too_small"]
    stale = desk.propose(default, SOLD, accepts_partial=True)
    assert refusal(proposing.approve, by=cast.staff, proposal=stale) == ["own_request"]

    desk.trade(default, kind="negotiated", counterparty="0012")
    assert refusal(story.approve, stale) == ["tear_up_changed"]
    story.approve(desk.propose(default, SOLD, accepts_partial=True))

    made = [("0012", BILLION, -994_000_000), ("0012", 3 * BILLION, -2_985_000_000)]
    assert list(Trade.objects.values_list("firm__code", "face", "cash_yen")) == made
    assert new_obligations() == ([] if is_drill else made)
    left = preview(default, default.lines.get(code=SOLD))
    assert (left.parts, left.face_left) == ([], 8 * BILLION)
    assert Notice.objects.filter(person=cast.observer, link="/trades/").count() == 2
    assert not Notice.objects.filter(person=cast.rival, link="/trades/").exists()


def test_every_way_together_reaches_a_matched_book_that_replays(story, cast, desk):
    story.add_issue("2Y-1", None, days=1, coupon="0.5")
    story.owe(cast.failing_firm, "2Y-1", -BILLION, BILLION)
    for firm in (cast.firm, cast.rival_firm, cast.third_firm):
        story.owe(firm, SMALL, -BILLION, 980_000_000)
    default = story.declare()
    cost = partial(costs.record_cost, by=cast.staff, default=default, note="An invoice.")

    desk.trade(default, SOLD, "-97.1234567", face=12 * BILLION, acknowledged=True)
    desk.trade(default, BOUGHT, "99.3", face=2 * BILLION, kind="negotiated", counterparty="0034")
    story.approve(desk.propose(default, SMALL))
    assert refusal(desk.trade, default, "2Y-1", "100") == ["line_maturing"]
    desk.redeem(default, "2Y-1")
    wrong = cost(kind="fee", amount_yen=900)
    reversal = costs.reverse_cost(by=cast.staff, cost=wrong, note="A slip.")
    for each, code in ((wrong, "already_reversed"), (reversal, "is_a_reversal")):
        assert refusal(costs.reverse_cost, by=cast.staff, cost=each, note="Again.") == [code]
    assert refusal(cost, kind="fee", amount_yen=0) == ["zero"]
    cost(kind="fee", amount_yen=90)
    cost(kind="coupon", amount_yen=-2_000)
    story.end(default)

    assert list(Trade.objects.values_list("code", "face", "cash_yen")) == [
        ("D1-L1", 12 * BILLION, -11_654_814_804),
        ("D1-0034-L1", 2 * BILLION, 1_986_000_000),
        ("D1-0012-L1", 333_350_000, -326_683_000),
        ("D1-0034-L2", 333_350_000, -326_683_000),
        ("D1-0056-L1", 333_300_000, -326_634_000),
        ("D1-L2", BILLION, 1_002_500_000),
    ]
    assert new_obligations()[0] == ("0034", -2 * BILLION, 1_986_000_000)
    assert refusal(cost, kind="fee", amount_yen=1) == ["default_ended"]
    assert examine({}).findings == []
    as_superuser("UPDATE auctions_cost SET amount_yen = 1; UPDATE auctions_trade SET face = 1")
    assert {each["table"] for each in examine({}).findings} == {"auctions_cost", "auctions_trade"}
    content = make_bundle(by=cast.auditor, default=default)
    assert verify(content, keys.public_keys()).costs_yen == -1_910
    for kind, forge, complaint in [
        ("trade.recorded", lambda data: data.update(cash_yen="1"), "Wrong trade"),
        ("trade.recorded", lambda data: data.update(face="2000050000"), "more than"),
        ("line.torn_up", lambda data: data["trades"][0].update(face="333300000"), "Wrong trade"),
        ("line.torn_up", lambda data: data.update(clean_price="97"), "approved tear-up"),
        ("line.redeemed", lambda data: data.update(amount_per_100="100"), "redemption value"),
        ("cost.recorded", lambda data: data.update(reverses="1"), "could be reversed"),
    ]:
        document = json.loads(content)
        forge(entry(document, kind)["data"])
        with pytest.raises(Broken, match=complaint):
            verify(signed_again(document, keys.signing_key()), keys.public_keys())


@pytest.mark.django_db(transaction=True)
def test_double_click_and_a_colleague_at_once_record_one_trade_and_one_cost(story, cast, desk):
    default = story.declare()
    senders = (cast.staff, cast.staff, cast.approver, cast.approver)
    trade = partial(desk.trade, default, seen_open_face=12 * BILLION)
    cost = partial(
        costs.record_cost, default=default, kind="fee", amount_yen=5, note="A fee.", seen_count=0
    )

    for send, code in ((trade, "open_face_changed"), (cost, "costs_changed")):
        sent = together([partial(send, by=person) for person in senders])
        assert sorted(map(outcome, sent)) == sorted(["done", "done", code, code])

    assert Trade.objects.count() == Cost.objects.count() == 1
