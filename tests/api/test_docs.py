import json
import re
import subprocess
import sys

from django.conf import settings
from django.contrib.staticfiles import finders
from django.core.management import call_command

from auctions.api.urls import urlpatterns
from auctions.models import Submission
from participants.services.tokens import issue_token
from tests.api.caller import Caller, schema
from tests.auctions.story import SOLD

DOCS = settings.ROOT / "docs"


def test_schema_validates_with_no_warnings(tmp_path):
    file = tmp_path / "schema.yaml"

    call_command("spectacular", "--validate", "--fail-on-warn", "--file", file)

    assert "/api/v1/rounds/{code}/submissions/" in file.read_text(encoding="utf-8")


def test_every_route_has_a_summary_and_a_success():
    lacking = [
        (method, path)
        for path, operations in schema()["paths"].items()
        for method, operation in operations.items()
        if not operation.get("summary") or not min(operation["responses"]).startswith("2")
    ]

    assert lacking == []


def test_docs_need_no_sign_in_no_other_host_and_no_inline_script(db):
    page = Caller().get("docs/").body.decode()
    files = re.findall(r'(?:src|href)="(?!/api/v1/schema/)([^"]+)"', page)

    assert files
    assert all(finders.find(file.removeprefix(settings.STATIC_URL)) for file in files)
    assert not re.search(r"<script(?![^>]* src=)|<style", page)
    assert Caller().get("schema/")["paths"].keys() == schema()["paths"].keys()


def test_manual_lists_every_auction_route():
    manual = (DOCS / "api.md").read_text(encoding="utf-8")
    paths = [re.sub(r"<\w+:(\w+)>", r"{\1}", str(each.pattern)) for each in urlpatterns]

    assert [path for path in paths if f"`{path}`" not in manual] == []


def test_example_client_bids_and_keeps_its_receipt(live, story, cast, tmp_path):
    round = story.second_stage(is_drill=True, undertaken=False)
    token = issue_token(by=cast.bidder, name="A test")
    command = [DOCS / "example_client.py", live.url, round.code, SOLD, "-99.51", "1000000000"]

    subprocess.run(
        [sys.executable, *command],
        cwd=tmp_path,
        env={"NYUSATSU_TOKEN": token},
        check=True,
        timeout=60,
    )

    (kept,) = tmp_path.glob("receipt-*.json")
    stored = Submission.objects.get()
    assert stored.lots == {SOLD: [{"amount_per_100": "-99.510", "face": "1000000000"}]}
    assert json.loads(kept.read_text())["entry"] == stored.entry.as_record()
