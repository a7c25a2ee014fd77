import csv
import io
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from auctions import books
from auctions.bid_sheets import read_bid_sheet
from auctions.models import Submission
from sheets.faults import Refused
from tests.auctions.story import BILLION, BOUGHT, FAIR_YEN, SMALL, SOLD, bid

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture
def round(story):
    return story.second_stage()


@pytest.fixture
def bidder(reader, cast):
    return reader(cast.bidder)


def rows_of(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def saved(rows, encoding="utf-8"):
    out = io.StringIO()
    writer = csv.DictWriter(out, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue().encode(encoding)


def upload(reader, round, content, typed=None):
    fields = reader.typed(reader.get(round.get_absolute_url()), typed or {})
    return reader.post(
        f"/rounds/{round.code}/upload/", fields | {"sheet": SimpleUploadedFile("bids", content)}
    )


def standing(round):
    lots = books.standing(round.submissions.all())["0012"]
    return {lot: [tuple(each.values()) for each in bids] for lot, bids in lots.items()}


def test_japanese_sheet_saved_by_excel_is_reviewed_and_submitted(bidder, round):
    bidder.cookies["django_language"] = "ja"
    rows = rows_of(
        bidder.get(
            f"/rounds/{round.code}/bid-sheet.csv",
        )
    )
    rows[0] |= {"額面100円あたりの入札金額": "▲９９．５１", "入札額面": "10億"}
    rows[1] |= {"単価": "99.25", "入札額面": "500,000,000"}

    review = upload(bidder, round, saved(rows, "cp932"))
    assert not Submission.objects.exists()
    bidder.submit(round, review)

    assert Submission.objects.get().lots == {
        SOLD: [{"amount_per_100": "-99.510", "face": "1000000000"}],
        BOUGHT: [{"amount_per_100": "99.250", "face": "500000000"}],
    }


def test_first_stage_sheet_takes_an_amount_in_yen(story, bidder):
    round = story.first_stage()
    rows = rows_of(bidder.get(f"/rounds/{round.code}/bid-sheet.csv"))

    bidder.submit(
        round, upload(bidder, round, saved([rows[0] | {"amount_yen": f"({-FAIR_YEN:,})"}]))
    )

    assert standing(round) == {"ALL": [(str(FAIR_YEN),)]}


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_sheet_sent_back_untouched_changes_nothing(story, cast, bidder, round, form):
    story.submit(cast.bidder, round, {SOLD: [bid("-99.51", BILLION), bid("-99.407", BILLION)]})

    sheet = bidder.get(f"/rounds/{round.code}/bid-sheet.{form}").content

    assert "Nothing differs" in upload(bidder, round, sheet).text


def test_old_sheet_does_not_undo_a_colleagues_change(story, cast, bidder, round):
    story.submit(cast.bidder, round, {SOLD: [bid("-99.51", BILLION)], SMALL: [bid("-98", BILLION)]})
    rows = rows_of(bidder.get(f"/rounds/{round.code}/bid-sheet.csv"))
    story.submit(
        cast.colleague,
        round,
        {SOLD: [bid("-99.6", BILLION)], SMALL: [bid("-98.1", BILLION)]},
        seen=1,
    )
    rows[2]["amount_per_100"] = "-98.2"

    review = upload(bidder, round, saved(rows))
    assert f"<li>{SMALL}: Colleague" in review.text
    bidder.submit(round, review)

    assert list(Submission.objects.last().lots) == [SMALL]


def test_face_of_nothing_withdraws_a_lot(story, cast, bidder, round):
    story.submit(cast.bidder, round, {SOLD: [bid("-99.51", BILLION)]})

    bidder.submit(round, upload(bidder, round, f"lot,face\n{SOLD},0\n".encode()))

    assert standing(round) == {}


def test_every_fault_is_listed_by_row_and_column_and_typing_is_kept(bidder, round):
    content = (
        "participant,round,lot,amount_per_100,face\n"
        f"12,,{SOLD},99.5,1億\n0034,,{SOLD},-99.5,1億\n,D9-R9,{SOLD},-99.5,1億\n,,10Y-1,-99.5,1億\n,,{SMALL},-98,\n"
    )

    page = upload(bidder, round, content.encode(), {BOUGHT: {"price": "99.25", "face": "5億"}})

    for row, column in enumerate(
        ["amount_per_100", "participant", "round", "lot", "face"], start=2
    ):
        assert f"Row {row}, column “{column}”" in page.text
    assert 'value="5億"' in page.text


def test_file_over_the_limit_is_refused(bidder, round):
    assert "larger than 8 MB" in upload(bidder, round, b"x" * (8 * 2**20 + 1)).text


def test_awards_and_instructions_hold_only_the_firms_own(story, cast, bidder, round):
    story.submit(cast.bidder, round, {SOLD: [bid("-99.51", 7 * BILLION)]})
    story.submit(cast.rival, round, {SOLD: [bid("-99.6", BILLION)]})
    story.finish(round)

    awards = CalamineWorkbook.from_filelike(
        io.BytesIO(bidder.get(f"/rounds/{round.code}/awards.xlsx").content)
    )
    instructions = rows_of(bidder.get(f"/rounds/{round.code}/instructions.csv"))

    assert awards.get_sheet_by_index(0).to_python()[1:] == [
        [SOLD, "0012", -99.51, 7 * BILLION, -6_965_700_000]
    ]
    assert [(row["instruction"], row["face"], row["cash"]) for row in instructions] == [
        ("D1-R2-0012-T1-1", "5000000000", "-4975500000"),
        ("D1-R2-0012-T1-2", "2000000000", "-1990200000"),
    ]


def test_every_file_of_a_drill_says_so(story, cast, reader, bidder):
    round = story.second_stage(is_drill=True)
    story.submit(cast.bidder, round, {SOLD: [bid("-99.51", BILLION)]})
    story.finish(round)

    files = [
        bidder.get(f"/rounds/{round.code}/{name}.csv")
        for name in ("lots", "bid-sheet", "awards", "instructions")
    ]
    files.append(reader(cast.staff).get("/defaults/D1/portfolio.csv"))

    for file in files:
        assert 'filename="DRILL-' in file["Content-Disposition"]
        assert {row["drill"] for row in rows_of(file)} == {"DRILL"}


@pytest.fixture
def worked_round(story, cast):
    """The lots of the worked case."""
    for lot in csv.DictReader((CASES / "second-stage" / "lots.csv").open()):
        story.add_issue(lot["lot"], "100", days=900, coupon=1)
        story.owe(
            cast.failing_firm,
            lot["lot"],
            int(lot["face"]) * (1 if lot["side"] == "sell" else -1),
            0,
        )
    return story.second_stage()


def faulty_rows(content, round, firm):
    with pytest.raises(Refused) as refusal:
        read_bid_sheet(content, round, firm)
    return refusal.value.faults


def test_every_form_of_file_is_read_alike(worked_round, cast):
    """These files hold several firms' bids, so the reader refuses the others' rows, and no more."""
    clean = list(csv.DictReader((CASES / "second-stage" / "bids.csv").open()))
    cast.firm.code = clean[0]["participant"]
    others = sum(row["participant"] != cast.firm.code for row in clean)

    for path in (CASES / "bid-files" / "same-result").iterdir():
        codes = [each.code for each in faulty_rows(path.read_bytes(), worked_round, cast.firm)]
        assert codes == ["other_firm"] * others, path.name


def test_every_faulty_file_fails_on_its_third_row(worked_round, cast):
    for path in (CASES / "bid-files" / "refused").iterdir():
        cast.firm.code = path.read_text().splitlines()[2].split(",")[0]
        faults = faulty_rows(path.read_bytes(), worked_round, cast.firm)
        assert {each.row for each in faults if each.code != "other_firm"} == {3}, path.name
