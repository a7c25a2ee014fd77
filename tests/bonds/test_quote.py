import csv
import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command
from python_calamine import CalamineWorkbook

HEADING = "coupon,maturity,settlement,price,yield\n"


@pytest.fixture
def quote(tmp_path, capsys):
    def run(text):
        (path := tmp_path / "bonds.csv").write_text(text, "utf-8")
        call_command("quote", path)
        return capsys.readouterr().out

    return run


def test_each_row_gets_its_price_or_yield_and_accrued(quote):
    rows = """2.4,2036-03-20,2026-06-03,98.06,
        2.4%,R18.3.20,R8.6.3,,2.649
        0,2025/8/12,2025/2/10,99.812"""
    assert quote(HEADING + rows).splitlines() == [
        "coupon,maturity,settlement,price,yield,accrued",
        "2.4,2036-03-20,2026-06-03,98.060,2.649,0.4931506",
        "2.4,2036-03-20,2026-06-03,98.063,2.649,0.4931506",
        "0.0,2025-08-12,2025-02-10,99.812,0.3756,0.0000000",
    ]


def test_its_own_output_reads_back_unchanged(quote):
    output = quote(HEADING + "2.4,2036-03-20,2026-06-03,98.06,\n0.1,2026-12-20,2026-11-04,,▲0.105")
    assert quote(output) == output


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("2.4,2036-03-20,2026-06-03,,", "price"),
        ("2.4,2036-03-20,2026-06-03,0,", "price"),
        ("2.4,2036-03-20,2026-06-03,98.06,3", "yield"),
        ("2.4,2036-03-20,2026-06-03,,-50", "yield"),
        ("2.4,2036-03-20,2036-03-20,100,", "settlement"),
        ("-1,2036-03-20,2026-06-03,100,", "coupon"),
    ],
)
def test_bad_row_is_named_and_nothing_is_printed(quote, capsys, row, column):
    with pytest.raises(SystemExit, match="1"):
        quote(f"{HEADING}2.4,2036-03-20,2026-06-03,98.06,\n{row}")
    out, err = capsys.readouterr()
    assert out == ""
    assert f"Row 3, column “{column}”" in err


def published_pairs(public_data):
    """The average and the lowest price of each auction, each with its yield."""
    book = CalamineWorkbook.from_path(public_data / "jgb_historical_data.xls")
    for sheet in ["2年債", "5年債", "10年債", "20年債", "30年債"]:
        for row in book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)[5:]:
            _, auctioned, issued, matures, coupon = row[:5]
            for price, rate in (row[8:10], row[10:12]):
                if auctioned >= date(2007, 4, 1) and isinstance(price, float):
                    yield f"{coupon},{matures},{issued},{price},\n", Decimal(f"{rate:.6f}")


def test_every_yield_that_the_ministry_published_is_reproduced(quote, public_data):
    rows, published = zip(*published_pairs(public_data), strict=True)
    quoted = csv.DictReader(io.StringIO(quote(HEADING + "".join(rows))))
    assert len(published) == 2246
    assert tuple(Decimal(row["yield"]) for row in quoted) == published
