import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

ROOT = Path(__file__).parents[2]
CASE = ROOT / "tests/cases/second-stage"
BID_FILES = ROOT / "tests/cases/bid-files"
SEED = json.loads((CASE / "draw.json").read_text())["seed"]
AWARDS = (CASE / "awards.csv").read_text()
REFUSALS = {
    "amount-not-a-number": "“amount_per_100”: “NaN” is not a number",
    "amount-off-tick": "“amount_per_100”: The amount must be a multiple of 0.001",
    "face-missing": "“face”: A value is needed",
    "face-off-unit": "“face”: The face must be a positive multiple of ¥50,000",
    "face-rounded-by-excel": "“face”: “1.2E+09” has been rounded",
    "more-than-the-lot": "“face”: The firm's bids add up to more than the lot",
    "same-price-twice": "“amount_per_100”: -98.480 is bid twice",
    "two-signs": "“amount_per_100”: “▲-98.510” is not a number",
    "unknown-lot": "“lot”: There is no lot 10Y-999",
    "wrong-sign": "“amount_per_100”: The winner buys this lot",
}


@pytest.fixture
def allocate(capsys):
    def run(*options, lots=CASE / "lots.csv", bids=CASE / "bids.csv"):
        call_command("allocate", lots, bids, "--seed", SEED, *options)
        return capsys.readouterr().out

    return run


@pytest.fixture
def refusal(allocate, capsys):
    def run(**files):
        with pytest.raises(SystemExit, match="1"):
            allocate(**files)
        out, err = capsys.readouterr()
        assert out == ""
        return err.splitlines()

    return run


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (path := tmp_path / "saved.csv").write_text(text, "utf-8")
        return path

    return save


def test_worked_case_is_reproduced_with_no_database():
    command = ["manage.py", "allocate", CASE / "lots.csv", CASE / "bids.csv", "--seed", SEED]
    environment = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"}
    done = subprocess.run(
        [sys.executable, *command], cwd=ROOT, env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, AWARDS, "")


def test_uniform_pricing_gives_every_winner_the_last_accepted_amount(allocate):
    assert allocate("--uniform") == (CASE / "awards-uniform.csv").read_text()


@pytest.mark.parametrize("path", sorted(BID_FILES.glob("same-result/*")), ids=lambda p: p.name)
def test_bids_as_people_save_them_give_the_same_awards(allocate, path):
    assert allocate(bids=path) == AWARDS


@pytest.mark.parametrize("path", sorted(BID_FILES.glob("refused/*")), ids=lambda p: p.stem)
def test_bad_bid_is_refused_on_its_row(refusal, path):
    [line] = refusal(bids=path)
    assert line.startswith(f"{path}: Row 3, column {REFUSALS[path.stem]}")


def test_order_of_the_rows_changes_nothing(allocate, saved):
    heading, *rows = (CASE / "bids.csv").read_text().splitlines()
    assert allocate(bids=saved("\n".join([heading, *reversed(rows)]))) == AWARDS


def test_codes_that_lost_their_leading_zeros_are_found(allocate, saved):
    text = (CASE / "bids.csv").read_text().replace("0012,10Y-382", "12,3820067")
    assert allocate(bids=saved(text)) == AWARDS


def test_totals_row_is_passed_over(allocate, saved):
    text = (CASE / "bids.csv").read_text() + "合計,,,35000150000\n"
    assert allocate(bids=saved(text)) == AWARDS


def test_no_bids_give_no_awards(allocate, saved):
    bids = saved("participant,lot,amount_per_100,face\n")
    assert allocate(bids=bids) == "lot,participant,amount_per_100,face,cash\n"


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("10Y-1,sell,50000", "lot"),
        ("10Y-2,hold,50000", "side"),
        ("10Y-2,売,-50000", "face"),
        ("IL-30,sell,150000", "face"),
        ("10Y-2,sell,50000,0", "unit"),
        ("10Y-2,sell,50000,,97", "reserve"),
    ],
)
def test_bad_lot_is_refused_on_its_row(refusal, saved, row, column):
    [line] = refusal(lots=saved(f"lot,side,face,unit,reserve\n10Y-1,sell,50000\n{row}"))
    assert f"saved.csv: Row 3, column “{column}”" in line


def test_missing_file_is_named(refusal, tmp_path):
    [line] = refusal(bids=tmp_path / "absent.csv")
    assert "absent.csv: No such file" in line


@pytest.mark.parametrize("seed", [SEED[:-2], "z" * 64])
def test_seed_must_be_whole(allocate, seed):
    with pytest.raises(CommandError, match="64 hexadecimal digits"):
        allocate("--seed", seed)
