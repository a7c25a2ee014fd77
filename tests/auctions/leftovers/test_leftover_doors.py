from auctions.models import Trade
from tests.auctions.story import ADVICE, BILLION, SMALL, SOLD


def test_staff_close_out_on_pages_and_a_firm_sees_only_its_own(story, cast, reader):
    story.owe(cast.rival_firm, SMALL, -3 * BILLION, 1)
    story.finish(story.second_stage())
    staff, here = reader(cast.staff), "/defaults/D1/leftovers/"
    assert "Or record a market or negotiated trade" in staff.get("/defaults/D1/").text

    to = f"{here}{SOLD}/trade/"
    typed = {"firm": "0012", "face": "60億", "amount_per_100": "-95", "advice": ADVICE}
    doubted = staff.send(staff.get(to), to, **typed)
    assert "far from the fair amount of -99.500" in doubted.text
    for _click in range(2):
        assert "D1-0012-L1 is recorded" in staff.send(doubted, to, **typed, acknowledged="on").text
    to = f"{here}{SMALL}/tear-up/"
    proposed = staff.send(staff.get(to), to, advice=ADVICE)
    assert "−980,000,000" in proposed.text
    approver, to = reader(cast.approver), proposed.request["PATH_INFO"]
    approver.send(approver.get(to), to, verdict="approve")
    to = "/defaults/D1/costs/"
    listed = staff.send(staff.get(to), to, kind="coupon", amount_yen="-2,500", note="June.")

    assert "The house receives ¥2,500" in listed.text
    assert Trade.objects.count() == 2
    assert "Tore up a line" in staff.get("/defaults/D1/report/").text
    firm = reader(cast.observer)
    for path in ("/trades/", "/trades/D1/instructions.csv"):
        shown = firm.get(path).text
        assert "D1-0012-L1-2" in shown
        assert "D1-0034" not in shown
    assert reader(cast.third).get("/trades/D1/instructions.csv").status_code == 404


def test_api_does_the_same(story, cast, api):
    story.add_issue("TB-9", None, days=1)
    story.owe(cast.failing_firm, "TB-9", BILLION, -BILLION)
    story.owe(cast.rival_firm, SMALL, -3 * BILLION, 1)
    story.declare()
    staff, lines = api.staff, "defaults/D1/lines/"
    given = {"kind": "market", "counterparty": "A dealer", "amount_per_100": "-99.4"}
    given |= {"face": str(BILLION), "seen_open_face": str(12 * BILLION), "advice": ADVICE}

    assert staff.post(f"{lines}{SOLD}/trades/", **given)["cash_yen"] == "-994000000"
    assert staff.get(f"{lines}{SMALL}/tear-up/")["cash_yen"] == "-980000000"
    proposal = staff.post(f"{lines}{SMALL}/tear-up/", advice=ADVICE)
    assert proposal["tear_up"]["parts"][0]["held_face"] == str(3 * BILLION)
    api.approver.post(f"proposals/{proposal['number']}/approve/")
    assert staff.get(f"{lines}TB-9/redemption/")["cash_yen"] == str(-BILLION)
    assert staff.post(f"{lines}TB-9/redemption/", advice=ADVICE)["instructions"] == []
    staff.post("defaults/D1/costs/", kind="fee", amount_yen="7", note="A fee.", seen_count=0)
    staff.post("defaults/D1/costs/1/reverse/", note="A slip.")

    listed = staff.get("defaults/D1/costs/").rows
    assert [(row["amount_yen"], row["reverses"]) for row in listed] == [("7", None), ("-7", 1)]
    trades = staff.get("defaults/D1/trades/").rows
    assert [(row["kind"], row["firm"], row["lot"]) for row in trades] == [
        ("market", None, None),
        ("tear_up", "0034", None),
        ("redemption", None, None),
    ]
    assert [row["trade"] for row in api.rival.get("trades/").rows] == ["D1-0034-L1"]
    assert api.bidder.get("trades/").rows == []
    assert b"A dealer" in staff.client.get("/api/v1/defaults/D1/instructions.csv").content
