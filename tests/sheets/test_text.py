import pytest

from sheets.faults import Refused
from sheets.text import Codes, parse_code, parse_name


def test_code_ignores_case_width_and_stray_spaces():
    assert parse_code("\u3000１０ｙ－３８２ ") == "10Y-382"


def test_code_rounded_by_excel_is_refused():
    with pytest.raises(Refused, match="rounded_by_spreadsheet"):
        parse_code("1.23457E+11")


def test_code_is_found_without_its_leading_zeros():
    assert Codes(["0012", "0120"]).find("12") == "0012"


def test_exact_code_comes_before_a_padded_one():
    assert Codes(["0012", "12"]).find("12") == "12"


def test_code_that_could_mean_two_is_refused():
    with pytest.raises(Refused, match="ambiguous_code"):
        Codes(["0012", "012"]).find("12")


def test_name_with_a_control_character_is_refused():
    with pytest.raises(Refused, match="bad_text"):
        parse_name("Aoi\x1b[2J")
