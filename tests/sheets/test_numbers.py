from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sheets.faults import Refused
from sheets.numbers import parse_number, parse_whole


@pytest.mark.parametrize(
    "typed",
    ["▲1,000", "△1,000", "−1,000", "－１，０００", "(1,000)", "（１０００）", "ー1000", "-¥1,000"],
)
def test_every_minus_is_kept(typed):
    assert parse_number(typed) == -1000


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("１００．２５", "100.25"),
        ("１００。２５", "100.25"),
        ("\u3000+98.5 ", "98.5"),
        (".5", "0.5"),
        ("20億", "2000000000"),
        ("1億5,000万円", "150000000"),
        ("1.5兆", "1500000000000"),
        ("3千万", "30000000"),
        ("\\50,000", "50000"),
        ("1 000 000", "1000000"),
        ("9007199254740993", "9007199254740993"),
    ],
)
def test_numbers_read_as_people_type_them(typed, value):
    assert parse_number(typed) == Decimal(value)


@pytest.mark.parametrize(
    "typed",
    [
        *("10²", "①", "٣", "NaN", "Infinity", "1_000", "1e3", "0x10", "", ".", "-"),
        *("▲-1", "(-1)", "1-", "1,00", "0,500", "1.2.3", "1万1億", "1億20000万", "億"),
    ],
)
def test_what_is_not_plainly_a_number_is_refused(typed):
    with pytest.raises(Refused, match="not_a_number"):
        parse_number(typed)


def test_number_rounded_by_excel_is_refused():
    with pytest.raises(Refused, match="rounded_by_spreadsheet"):
        parse_whole("1.23457E+11")


def test_separator_that_could_be_either_mark_is_refused():
    with pytest.raises(Refused, match="ambiguous_number"):
        parse_number("1,234", mark=None)


def test_unit_in_both_cell_and_heading_is_refused():
    with pytest.raises(Refused, match="two_units"):
        parse_number("20億", scale=10**6)


def test_part_of_a_yen_is_refused():
    with pytest.raises(Refused, match="not_whole"):
        parse_whole("100.5")


def test_number_too_large_to_store_is_refused():
    with pytest.raises(Refused, match="too_large"):
        parse_whole("1" + "0" * 18)


def test_minus_zero_is_zero():
    assert str(parse_number("-0.0")) == "0.0"


@given(st.text("0123456789０９.,' -+▲()億万千円¥E", max_size=45))
def test_any_text_gives_a_finite_number_or_a_refusal(typed):
    try:
        value = parse_number(typed)
    except Refused:
        return
    assert value.is_finite()
