from datetime import date
from decimal import Decimal

import pytest

from bonds.models import Closure, Curve, Price
from bonds.pricing import business_calendar
from bonds.rules.arithmetic import Bond
from bonds.rules.curves import curve_price
from bonds.services import closures, curves, issues, prices
from sheets.export import to_excel_csv, to_xlsx
from sheets.loaded import Loaded

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(("export", "language"), [(to_excel_csv, "name"), (to_xlsx, "japanese")])
def test_templates_load_and_a_second_load_changes_nothing(export, language):
    for service in (issues, prices, curves, closures):
        content = export([getattr(column, language) for column in service.COLUMNS], service.EXAMPLE)
        assert service.load(content) == Loaded(added=len(service.EXAMPLE))
        assert service.load(content) == Loaded(unchanged=len(service.EXAMPLE))


def test_changed_price_is_a_correction(listed):
    prices.load(b"issue,date,price\n10Y-382,2026-06-30,98.06")
    again = prices.load(b"issue,date,price\n003820067,2026-06-30,98.07\n10Y-382,2026-07-01,98")
    assert again == Loaded(added=1, changed=1)
    assert Price.objects.get(day=date(2026, 6, 30)).clean_price == Decimal("98.07")


def test_every_bad_price_is_listed_and_nothing_is_stored(listed, faults_of):
    text = """issue,date,price,index_ratio
        10Y-382,2026-06-30,98.06,
        003820067,2026-06-30,98.07,
        10Y-999,2026-06-30,98,
        10Y-382,2026-07-01,0,1.1
        IL-30,2026-06-30,101,
        IL-30,2026-07-01,101,102.3
        10Y-382,2026-07-02,98.1234567,"""
    assert faults_of(prices, text) == [
        (3, "issue", "contradiction"),
        (4, "issue", "unknown_issue"),
        (5, "price", "bad_price"),
        (5, "index_ratio", "not_linked"),
        (6, "index_ratio", "missing"),
        (7, "index_ratio", "out_of_range"),
        (8, "price", "too_many_decimals"),
    ]
    assert not Price.objects.exists()


def test_one_month_edition_loads_with_its_gaps_and_footnote():
    text = (
        "国債金利情報 (令和8年6月),,,(単位 : %)\r\n基準日,1年,10年,40年\r\nR8.6.30,-0.10,2,-\r\n"
        ",,,\r\n※最新のデータが表示されない場合は、再読み込みしてください。,,,\r\n"
    )
    assert curves.load(text.encode("cp932")) == Loaded(added=1)
    assert Curve.objects.get(day=date(2026, 6, 30)).yields == {"1": "-0.1", "10": "2"}


def test_curve_is_corrected_by_another_figure_and_not_by_another_spelling():
    curves.load(b"date,10Y\n2026-06-29,2.5\n2026-06-30,2.5")
    again = curves.load(b"date,10Y\n2026-06-29,2.500\n2026-06-30,2.6")
    assert again == Loaded(changed=1, unchanged=1)


def test_every_bad_curve_is_listed_and_nothing_is_stored(faults_of):
    text = "date,1Y,10Y\nR8.6.1,1,2\n2026-06-01,1,3\nR8.6.2,-,-\nR8.6.3,1,269\n8.6.4,1,2"
    assert faults_of(curves, text) == [
        (3, "date", "contradiction"),
        (4, "date", "no_yields"),
        (5, "10Y", "out_of_range"),
        (6, "date", "not_a_date"),
    ]
    assert not Curve.objects.exists()


def test_file_without_tenors_is_not_a_curve(faults_of):
    assert faults_of(curves, "date,reason\n2026-06-01,x") == [(None, None, "missing_column")]


def test_both_editions_of_the_ministrys_curves_load_and_agree(public_data):
    assert curves.load((public_data / "jgbcm_all.csv").read_bytes()) == Loaded(added=13_248)
    assert curves.load((public_data / "jgbcme_all.csv").read_bytes()) == Loaded(unchanged=13_248)
    day = date(2026, 6, 30)
    curve = Curve.objects.get(day=day).yield_curve
    assert curve_price(Bond(Decimal("1.3"), date(2028, 3, 1)), day, curve) == Decimal("99.983")
    assert curve_price(Bond(Decimal("2.4"), date(2036, 3, 20)), day, curve) == Decimal("97.855")


def test_loaded_closure_shuts_the_calendar():
    closures.load("日付,理由\n2026/6/3,臨時休業".encode())
    assert business_calendar().after(date(2026, 6, 2)) == date(2026, 6, 4)


def test_closure_needs_one_reason(faults_of):
    text = "date,reason\n2026-06-03,Storm\n2026-06-03,Flood\n\n令和8年6月4日,"
    assert faults_of(closures, text) == [(3, "date", "contradiction"), (5, "reason", "missing")]
    assert not Closure.objects.exists()


def test_cabinet_offices_holiday_list_loads_as_closures(public_data):
    closures.load((public_data / "syukujitsu.csv").read_bytes())
    assert Closure.objects.get(day=date(2026, 1, 1)).reason == "元日"
