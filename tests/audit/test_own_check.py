import hmac
import json
import re
import subprocess
import sys
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from auctions.audit.kept_receipts import check_kept
from auctions.audit.own_check import own_check
from auctions.audit.views.checking import RECIPE
from auctions.receipts import receipt
from auctions.rules import draw
from auctions.services import telephoning
from auctions.services.bidding import Draft
from sheets.faults import Refused
from tests.api.caller import Caller
from tests.auctions.pages import conftest as pages
from tests.auctions.story import BILLION, BOUGHT, SMALL, SOLD, bid, fresh

reader = pages.reader

PAGE, ROUTE = "/rounds/D1-R2/check/", "rounds/D1-R2/check/"
BIDS = {SOLD: [bid("-99.5", BILLION)]}


@pytest.fixture
def round(story, cast):
    """Tallied, with a tie. The first firm sent one submission and telephoned another."""
    round = story.second_stage(is_drill=True)
    story.submit(cast.bidder, round, BIDS)
    story.submit(cast.rival, round, BIDS)
    draft = Draft(uuid4(), {BOUGHT: [bid("99.2", BILLION)]})
    call = telephoning.enter(by=cast.staff, round=round, firm=cast.firm, caller="Ito", draft=draft)
    telephoning.take(by=cast.approver, bid=call)
    telephoning.confirm(by=cast.approver, bid=call)
    return story.finish(round)


@pytest.fixture
def kept(round):
    return json.loads(json.dumps(receipt(round.submissions.first())))


def failed(*checks):
    return [each.code for check in checks for each in check.findings if not each.holds]


def as_superuser(statement):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(statement)


def test_firm_finds_its_receipts_the_seed_and_its_tickets_sound(cast, round):
    told = Caller(cast.observer).get(ROUTE)

    sent, telephoned = told["receipts"]
    assert told["is_sound"]
    assert round.tally.digests[sent["place"] - 1] == sent["digest"]
    assert (telephoned["place"], telephoned["findings"][-1]["code"]) == (None, "unlisted")
    seed = bytes.fromhex(round.tally.seed)
    assert told["tickets"] == [
        {"lot": lot, "ticket": hmac.new(seed, f"{lot}|0012".encode(), "sha256").hexdigest()}
        for lot in (SOLD, BOUGHT, SMALL)
    ]


def test_firm_that_sent_nothing_can_still_check_the_draw(cast, round, reader):
    page = reader(cast.third).get(PAGE).text

    assert "Every check holds." in page
    assert "Your firm has submitted nothing in this round." in page


def test_check_holds_nothing_of_a_rival(cast, round, reader):
    theirs = round.submissions.get(firm=cast.rival_firm)
    ticket = draw.ticket(bytes.fromhex(round.tally.seed), SOLD, "0034").hex()

    for text in (reader(cast.bidder).get(PAGE).text, str(Caller(cast.bidder).get(ROUTE).body)):
        assert not re.search(r"\b0034\b|Rival", text)
        assert not any(each in text for each in (ticket, theirs.digest, str(theirs.uuid)))


def test_program_on_the_page_recomputes_the_draw_from_its_file(cast, round, reader, tmp_path):
    file = reader(cast.bidder).get("/rounds/D1-R2/draw.json")
    (tmp_path / "draw.json").write_bytes(file.content)

    said = subprocess.check_output([sys.executable, "-c", RECIPE, tmp_path / "draw.json", SOLD])

    ticket = own_check(cast.bidder, round, through="page").tickets[0].ticket
    assert said.decode().split()[1::2] == [round.commitment, round.tally.seed, ticket]
    assert "DRILL-D1-R2-draw.json" in file["Content-Disposition"]


@pytest.mark.parametrize(
    ("edit", "found"),
    [
        ("UPDATE auctions_round SET secret = repeat('0', 64)", ["commitment", "seed"]),
        ("UPDATE auctions_tally SET digests = '[]'", ["seed", "listed"]),
        ("UPDATE auctions_submission SET lots = '{}' WHERE position = 1", ["digest"]),
        ("UPDATE auctions_submission SET received_at = now() WHERE position = 1", ["signature"]),
        ("DELETE FROM auctions_submission WHERE position = 2", ["chain"]),
    ],
)
def test_edit_to_the_database_fails_the_check_that_covers_it(cast, round, edit, found):
    as_superuser(edit)

    check = own_check(cast.bidder, fresh(round), through="page")

    assert (failed(check, *check.receipts), check.is_sound) == (found, False)


def test_secret_stays_hidden_until_the_tally(story, cast, reader):
    round, bidder = story.second_stage(), reader(cast.bidder)

    page = bidder.get(PAGE).text

    assert "The secret is revealed with the tally." in page
    assert round.secret not in page
    assert bidder.get("/rounds/D1-R2/draw.json").status_code == 409
    assert Caller(cast.bidder).get(ROUTE).refusal == (409, "no_results")


def test_check_is_for_invited_firms_alone(cast, round, reader):
    people = (cast.defaulter, cast.auditor, cast.staff)

    assert [reader(each).get(PAGE).status_code for each in people] == [404, 403, 403]
    assert [Caller(each).get(ROUTE).status for each in people] == [404, 403, 403]


def test_kept_receipt_is_checked_on_the_page_and_in_the_api(cast, round, reader):
    bidder = reader(cast.bidder)
    content = bidder.get("/rounds/D1-R2/receipts/1.json").content

    page = bidder.send(bidder.get(PAGE), PAGE, file=SimpleUploadedFile("r.json", content))
    answer = Caller(cast.bidder).client.post(
        f"/api/v1/{ROUTE}receipt/", {"file": SimpleUploadedFile("r.json", content)}
    )

    assert "The file that you kept agrees with the record" in page.text
    assert answer.json()["is_sound"]
    for path in ("", "receipts/", "receipts/1/"):
        assert f'href="{PAGE}"' in bidder.get(f"/rounds/D1-R2/{path}").text


def test_edited_receipt_fails(cast, round, kept):
    for edit, found in (
        ({"lots": {}}, ["digest", "recorded"]),
        ({"received_at": "2026-01-01T00:00:00.000000Z"}, ["signature", "recorded"]),
        ({"position": 2**40}, ["signature", "recorded"]),
        ({"entry": {"data": {}}}, ["signature", "recorded"]),
    ):
        assert failed(check_kept(cast.bidder, round, json.dumps(kept | edit).encode())) == found


def test_kept_receipt_shows_that_the_house_lost_its_submission(cast, round, kept):
    as_superuser("DELETE FROM auctions_submission")

    assert failed(check_kept(cast.bidder, round, json.dumps(kept).encode())) == ["recorded"]


def test_file_that_is_not_this_firms_receipt_for_this_round_is_refused(cast, round, kept):
    rivals = receipt(round.submissions.get(firm=cast.rival_firm))

    for content, code in (
        (json.dumps(rivals).encode(), "other_firm"),
        (json.dumps(kept | {"round": "D1-R1"}).encode(), "other_round"),
        (json.dumps(kept | {"entry": {"data": []}}).encode(), "not_a_receipt"),
        (json.dumps(kept | {"lots": {"A": 10**30}}).encode(), "not_a_receipt"),
        *((junk, "not_a_receipt") for junk in (b"", b"[]", b"\xff\xfe", b"[" * 10**5)),
    ):
        with pytest.raises(Refused) as refusal:
            check_kept(cast.bidder, round, content)
        assert refusal.value.codes == [code]
