import re

from margin.services.waterfalls import change_waterfall
from participants.models import Notice
from tests.auctions.loss.steps import M, closed_out
from tests.participants.calling import browser, program


def test_each_firm_reads_its_own_statement_and_nothing_of_another_firm(funded, cast):
    change_waterfall(by=cast.staff, has_duty_to_bid=True, has_bidding_order=True)
    default, reader = closed_out(funded, 19_275), browser(cast.rival)
    assert reader.get("/statements/D1/0034/").status_code == 404
    funded.end(default)

    page = reader.get("/statements/D1/0034/").text
    (own,) = program(cast.rival).get("/api/v1/statements/").json()["results"]
    estate = program(cast.defaulter).get("/api/v1/statements/D1/0098/").json()["estate"]

    # 3,525 is left after 15,750. The fund bears 3,000: all of R's 1,000, and then 2,000 of Q's.
    shown = {int(yen.replace(",", "")) / M for yen in re.findall(r"¥([\d,]+)", page)}
    assert {19_275, 15_750, 525, 3_000, 10_000, 2_000} <= shown
    assert not shown & {1_000, 6_000, 12_000, 10_931}
    assert not re.search("Firm 00(12|56|98)", page)
    assert (own["share"]["total_yen"], own["estate"]) == (str(2_000 * M), None)
    assert own["share"]["parts"][0]["percent"] == "66.666666"
    assert (estate["borne_by_others_yen"], estate["returned_yen"]) == (str(5_275 * M), "0")
    assert "¥5,275,000,000" in browser(cast.defaulter).get("/statements/D1/0098/").text
    for other in ("0012", "0098"):
        assert reader.get(f"/statements/D1/{other}/").status_code == 404
    notice = Notice.objects.get(person=cast.rival, event="D1/statement")
    assert notice.link == "/statements/D1/0034/"
    assert not re.search(r"¥|\d\d", str(notice.words))


def test_unfinished_drill_ends_on_an_estimate_that_its_defaulter_does_not_see(funded, cast):
    funded.end(funded.declare(is_drill=True))

    (own,) = program(cast.observer).get("/api/v1/statements/").json()["results"]

    assert (own["loss_yen"], own["is_estimate"], own["is_drill"]) == (str(15 * M), True, True)
    assert program(cast.defaulter).get("/api/v1/statements/").json()["results"] == []
    assert not Notice.objects.filter(person=cast.defaulter, event="D1/statement").exists()
