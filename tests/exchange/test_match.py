import hmac
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

CASE = Path(__file__).parents[1] / "cases/exchange"
SEED = "5e" * 32
HEADING = "order,participant,side,price,face,time,action,yield\n"
FIRST = "A,1,buy,100,100000,12:00:00,,\n"


@pytest.fixture
def match(tmp_path, capsys):
    def run(text, *options, reference="100", encoding="utf-8"):
        (file := tmp_path / "orders.csv").write_text(text, encoding=encoding)
        call_command("match", file, "--reference", reference, "--seed", SEED, *options)
        return capsys.readouterr()

    return run


def test_worked_session(match):
    said = match((CASE / "orders.csv").read_text())

    assert said.out == (CASE / "fills.csv").read_text()
    assert said.err == "13:15:00 buy quote at 100.40\n13:20:00 buy quote at 100.55\n"


def test_lottery_uses_the_draws_ticket(match):
    buys = "".join(f"B{n},00{n},buy,100,50000,12:00:0{n}\n" for n in range(6))

    def ticket(n):
        return hmac.digest(bytes.fromhex(SEED), f"B{n}|00{n}".encode(), "sha256")

    fills = match(f"{HEADING}{buys}S,9,sell,100,300000,12:00:00\n").out.splitlines()[1:]

    assert [fill[:2] for fill in fills] == [f"B{n}" for n in sorted(range(6), key=ticket)]


def test_japanese_file_with_an_order_in_yield(match):
    text = (
        "時刻,注文番号,参加者,売買,値段,利回り,額面（百万円）\n"
        "１２:００,A,1,買,,2.5%,5\n12時10分,B,2,売,96,,5\n"
    )
    issue = ["--coupon", "2", "--maturity", "2036-06-09", "--traded-on", "2026-06-05"]

    said = match(text, *issue, reference="96.1", encoding="cp932")

    assert said.out.splitlines()[1:] == ["A,B,96.00,5000000,12:30:00"]


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("B,1,buy,100.005,50000,12:40:00,,", "price"),
        ("B,1,buy,0,50000,12:40:00,,", "price"),
        ("B,1,buy,,50000,12:40:00,,", "price"),
        ("B,1,buy,100,60000,12:40:00,,", "face"),
        ("B,1,hold,100,50000,12:40:00,,", "side"),
        ("B,,buy,100,50000,12:40:00,,", "participant"),
        ("B,1,buy,100,50000,14:00:01,,", "time"),
        ("B,1,buy,100,50000,12:61:00,,", "time"),
        ("B,1,buy,100,50000,12:40:00,amend,", "action"),
        ("B,1,buy,100,50000,12:40:00,,2", "yield"),
        ("B,1,buy,,50000,12:40:00,,2", "yield"),
        ("A,1,buy,100,50000,12:40:00,,", "order"),
        ("A,,,,,11:00:00,cancel,", "order"),
        ("A,2,,,,12:40:00,cancel,", "participant"),
        ("A,,,,150000,12:40:00,reduce,", "face"),
        (",,,,,12:40:00,resume,", "action"),
        (",,,100,,12:40:00,halt,", "price"),
    ],
)
def test_bad_row_is_refused_by_row_and_column(match, capsys, row, column):
    with pytest.raises(SystemExit):
        match(f"{HEADING}{FIRST}{row}\n")

    said = capsys.readouterr()
    assert said.out == ""
    assert f"ow 3, column “{column}”" in said.err


def test_reference_off_the_tick_is_refused(match):
    with pytest.raises(CommandError, match=r"multiple of 0\.01"):
        match(HEADING + FIRST, reference="100.005")
