import csv
from datetime import date

import pytest
from django.core.management import call_command

from tests.margin.parameters import plain_model
from tests.margin.parameters.plain_model import as_csv, wandering_curves

CURVES = wandering_curves()


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return save


def test_worked_figures_on_the_ministrys_curves(public_data, saved, capsys):
    rows = "coupon,maturity,settlement\n1.3,2028-03-01,2026-06-30\n2.4,2036-03-20,2026-06-30"

    call_command("quote", saved("bonds.csv", rows), curves=public_data / "jgbcm_all.csv")

    quoted = csv.DictReader(capsys.readouterr().out.splitlines())
    assert [(row["price"], row["risk_factor"]) for row in quoted] == [
        ("99.983", "0.2739"),
        ("97.855", "3.1409"),
    ]


def test_quote_keeps_a_given_price_and_reads_no_curve_after_settlement(saved, capsys):
    rows = "coupon,maturity,settlement,price\n2,2036-06-14,2026-06-14,\n2,2036-06-14,2026-06-14,99"

    call_command("quote", saved("bonds.csv", rows), curves=saved("curves.csv", as_csv(CURVES)))

    out, err = capsys.readouterr()
    from_curve, given = csv.DictReader(out.splitlines())
    friday = date(2026, 6, 12)
    known = {day: curve for day, curve in CURVES.items() if day <= friday}
    factor = plain_model.factor(2, 10, known, [date(2024, 8, 5), date(2025, 4, 7)])
    assert from_curve["price"] == f"{plain_model.price(2, 10, known[friday]):.7f}"[:-4]
    assert given["price"] == "99.000"
    assert from_curve["risk_factor"] == given["risk_factor"] == f"{factor:.4f}"
    assert "do not hold the stress day 1998-12-24" in err


def test_quote_refuses_rows_with_too_little_history(saved, capsys):
    rows = "coupon,maturity,settlement\n2,2036-06-14,2026-06-30\n2,2036-06-14,2001-06-14"
    curves = saved("curves.csv", "date,10Y\n2026-06-30,2")

    with pytest.raises(SystemExit):
        call_command("quote", saved("bonds.csv", rows), curves=curves)

    out, err = capsys.readouterr()
    assert out == ""
    assert "Row 2, column “settlement”: The curves cover 1 days, and 1,253 are needed" in err
    assert "Row 3, column “settlement”: The curves begin on 2026-06-30" in err


def test_backtest_counts_the_days_on_which_a_jump_outran_the_factor(saved, capsys):
    days = list(CURVES)
    curves = {day: {2: 1, 10: 3 if day >= days[-5] else 2} for day in days}

    call_command("backtest", curves=saved("curves.csv", as_csv(curves)), since=str(days[-13]))

    fall = 100 - plain_model.price(2, 10, {10: 3})
    assert capsys.readouterr().out.splitlines() == [
        "tenor,days,exceeded,covered_percent,worst_day,worst_factor_percent,worst_move_percent",
        f"2,10,0,100.00,{days[-13]},0.0000,0.0000",
        f"10,10,3,70.00,{days[-8]},0.0000,{fall:.4f}",
    ]
