"""The page, the API and the command, with the worker's part called directly."""

import hashlib
from contextlib import nullcontext
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client

from journal import clock
from loads.kinds import KINDS
from loads.models import Load, Upload
from loads.services import load_now, work_through_queue
from participants.models import Firm
from sheets.faults import Forbidden, Refused
from sheets.limits import MEGABYTE
from tests.participants.calling import browser, errors, last_entry, program

GOOD = b"participant,name\n0077,New firm\n"
BAD = "参加者,名称,資格停止\n0077,New firm,\n!,Other firm,\n0078,,<b>\n".encode("cp932")


def upload(content, kind="participants"):
    return {"kind": kind, "file": SimpleUploadedFile("参加者.csv", content)}


def test_page_waits_and_then_shows_what_was_loaded(cast):
    staff = browser(cast.staff)
    url = staff.post("/loads/", upload(GOOD)).url
    assert "Waiting to start" in staff.get(url, HTTP_HX_REQUEST="true").text
    assert "Check again" in staff.get(url).text
    work_through_queue()
    assert staff.get(url, HTTP_HX_REQUEST="true")["HX-Refresh"] == "true"
    assert "<dt>Added</dt><dd>1</dd>" in staff.get(url).text
    assert "参加者.csv" in staff.get("/loads/").text
    assert not Upload.objects.exists()


def test_load_is_journalled_with_its_file_and_counts(cast):
    load_now(kind="participants", content=GOOD, name="firms.csv", by=cast.staff)
    entry = last_entry()
    assert (entry.kind, entry.actor) == ("load.loaded", cast.staff.email)
    assert entry.data == {
        "load": str(Load.objects.get().id),
        "kind": "participants",
        "name": "firms.csv",
        "sha256": hashlib.sha256(GOOD).hexdigest(),
        "added": "1",
        "changed": "0",
        "unchanged": "0",
        "notes": [],
    }


def test_refusal_lists_every_fault_by_row_and_column_and_stores_nothing(cast):
    api = program(cast.staff)
    answer = api.post("/api/v1/loads/", upload(BAD), format="multipart")
    assert (answer.status_code, answer.json()["state"]) == (202, "waiting")
    work_through_queue()
    load = api.get(answer["Location"]).json()
    assert [(each["row"], each["column"], each["code"]) for each in load["faults"]] == [
        (3, "参加者", "bad_code"),
        (4, "名称", "missing"),
        (4, "資格停止", "not_a_choice"),
    ]
    assert "“&lt;b&gt;” is not one of" in browser(cast.staff).get(f"/loads/{load['id']}/").text
    assert api.get("/api/v1/loads/").json()["results"][0]["state"] == "refused"
    assert not Firm.objects.filter(code="0077").exists()


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("language", ["en", "ja"])
def test_every_template_loads_and_loading_it_again_changes_nothing(cast, form, language):
    staff = browser(cast.staff)
    staff.cookies["django_language"] = language
    for name, kind in KINDS.items():
        content = staff.get(f"/loads/templates/{name}.{form}").content
        first, second = (load_now(kind=name, content=content, name="t", by=None) for _ in "12")
        assert (first.added > 0, first.notes) == (True, ())
        assert (second.added, second.changed, second.unchanged) == (0, 0, first.added)
        if form == "csv" and language == "ja":
            assert kind.columns[0].japanese in content.decode()


def test_holdings_say_what_is_out_of_date(cast):
    today = clock.today()
    for kind, text in {
        "issues": "issue,coupon,maturity\n10Y-901,1,2099-03-20",
        "prices": f"issue,date,price\n10Y-901,{today - timedelta(days=60)},99",
        "curves": f"date,10Y\n{today},1.5",
    }.items():
        load_now(kind=kind, content=text.encode(), name=kind, by=None)
    held = program(cast.auditor).get("/api/v1/loads/holdings/").json()["results"]
    assert [(each["kind"], each["count"], each["is_stale"]) for each in held[:6]] == [
        ("issues", 1, False),
        ("prices", 1, True),
        ("curves", 1, False),
        ("closures", 0, False),
        ("participants", 5, False),
        ("obligations", 0, False),
    ]
    assert [each["kind"] for each in held] == list(KINDS)
    assert browser(cast.auditor).get("/loads/").text.count("Out of date") == 1


@pytest.mark.parametrize("who", ["bidder", "auditor", "administrator"])
def test_only_staff_load(cast, who):
    person = getattr(cast, who)
    assert browser(person).post("/loads/", upload(GOOD)).status_code == 403
    assert browser(person).post("/api/v1/loads/", upload(GOOD)).status_code == 403
    with pytest.raises(Forbidden):
        load_now(kind="participants", content=GOOD, name="firms.csv", by=person)
    assert not Load.objects.exists()


def test_upload_needs_its_csrf_token(cast):
    client = Client(enforce_csrf_checks=True)
    client.force_login(cast.staff)
    assert client.post("/loads/", upload(GOOD)).status_code == 403
    token = {"csrfmiddlewaretoken": str(client.get("/loads/").context["csrf_token"])}
    assert client.post("/loads/", upload(GOOD) | token).status_code == 302


def test_file_over_the_limit_is_refused_before_it_is_read(cast):
    client, too_long = Client(enforce_csrf_checks=True), {"CONTENT_LENGTH": str(300 * MEGABYTE)}
    client.force_login(cast.staff)
    # The test client fails any read past the few bytes that are really there.
    assert "larger than 256 MB" in client.post("/loads/", upload(GOOD), **too_long).text
    answer = client.post("/api/v1/loads/", upload(GOOD), **too_long)
    assert errors(answer) == [(None, "file_too_large")]


def test_unknown_kind_is_refused(cast):
    with pytest.raises(Refused, match="not_a_choice"):
        load_now(kind="bids", content=GOOD, name="bids.csv", by=None)
    assert browser(cast.staff).get("/loads/templates/bids.csv").status_code == 404


@pytest.fixture
def command(db, monkeypatch, tmp_path):
    monkeypatch.setattr("config.management.commands.load.database_of", lambda _: nullcontext())

    def run(content):
        (tmp_path / "firms.csv").write_bytes(content)
        call_command("load", "participants", str(tmp_path / "firms.csv"))

    return run


def test_command_prints_its_counts_and_acts_as_the_command_line(command, capsys):
    command(GOOD)
    assert capsys.readouterr().out == "participants: 1 added, 0 changed, 0 unchanged\n"
    assert last_entry().actor == "command line"


def test_command_fails_naming_the_file_row_and_column(command, capsys):
    with pytest.raises(SystemExit, match="1"):
        command(BAD)
    assert "firms.csv: Row 4, column “名称”: A value is needed here." in capsys.readouterr().err
    assert last_entry().kind == "load.refused"
