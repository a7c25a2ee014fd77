import contextlib
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sheets.columns import Code, Column, Per100, Whole
from sheets.faults import Refused
from sheets.limits import Limits
from sheets.tables import read_table

COLUMNS = (
    Code("firm", "参加者"),
    Per100("price", "単価"),
    Whole("face", "額面"),
    Column("name", "名称", required=False),
)
HEADING = "firm,price,face,name\n"
ROW = "A,98.5,50000,Aoi\n"
READ = {"firm": "A", "price": Decimal("98.5"), "face": 50_000, "name": "Aoi"}


def rows(content):
    table = read_table(content.encode() if isinstance(content, str) else content, COLUMNS)
    table.refuse_if_faulty()
    return [row.values for row in table.rows]


def faults(content):
    with pytest.raises(Refused) as refusal:
        rows(content)
    return [(fault.row, fault.column, fault.code) for fault in refusal.value.faults]


def test_windows_characters_load_intact():
    [row] = rows("参加者,単価,額面,名称\r\nA,1,1,髙﨑①㈱Ⅲ\r\n".encode("cp932"))
    assert row["name"] == "髙﨑①㈱Ⅲ"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(("delimiter", "ending"), [(",", "\n"), ("\t", "\r\n"), (";", "\r")])
def test_encoding_delimiter_and_line_ending_change_nothing(encoding, delimiter, ending):
    text = (HEADING + ROW).replace(",", delimiter).replace("\n", ending)
    assert rows(text.encode(encoding)) == [READ]


def test_columns_are_found_by_name_in_any_order_and_case():
    assert rows(" NAME ,other,額面, Price,Firm\nAoi,x,50000,98.5,a") == [READ]


@pytest.mark.parametrize(
    "aside",
    ["", ",,,", "※ 単位は円", "Note:,provisional", "\nMade by the desk", "合計,,50000,", HEADING],
)
def test_titles_gaps_footnotes_and_totals_are_passed_over(aside):
    assert rows(f"Bids, June\n\n{HEADING}{ROW}{aside}\n") == [READ]


@pytest.mark.parametrize(
    "damaged", ["B", "\nB", "B 98.5 50000", "#N/A,,,Aoi", "注文,98.5", "TOTAL,,50000,Total SA"]
)
def test_row_that_could_be_damaged_data_is_never_dropped(damaged):
    assert faults(HEADING + ROW + damaged)


def test_firm_called_total_is_data():
    assert rows(HEADING + "Total,98.5,50000")[0]["firm"] == "TOTAL"


@pytest.mark.parametrize(
    ("unit", "face"),
    [
        ("（円）", 2),
        ("（百万円）", 2_000_000),
        ("（単位：億円）", 200_000_000),
        (" (JPY millions)", 2_000_000),
        (" (in billions of yen)", 2_000_000_000),
        (" [¥'000]", 2_000),
    ],
)
def test_unit_in_the_heading_scales_its_column(unit, face):
    assert rows(f"firm,price,face{unit}\nA,1,2")[0]["face"] == face


@pytest.mark.parametrize(
    ("text", "row"),
    [
        (f",,（単位：百万円）\n{HEADING}{ROW}", 1),
        (f"Positions in JPY millions\n{HEADING}{ROW}", 1),
        (f"{HEADING}{ROW}※ 単位は億円", 3),
    ],
)
def test_large_unit_in_a_title_or_footnote_is_not_passed_over(text, row):
    assert faults(text) == [(row, None, "unit_outside_heading")]


def test_title_may_repeat_the_headings_unit():
    assert rows("単位：百万円\nfirm,price,face（百万円）\nA,1,2")[0]["face"] == 2_000_000


def test_unknown_unit_is_refused():
    assert faults("firm,price,face (USD)\nA,1,2") == [(1, "face (USD)", "unknown_unit")]


def test_semicolon_file_shows_its_own_decimal_mark():
    [row] = rows("firm;price;face\nA;98,500;50.000")
    assert (row["price"], row["face"]) == (Decimal("98.5"), 50_000)


def test_semicolon_file_that_does_not_show_its_mark_is_refused():
    assert faults("firm;price;face\nA;98;50.000") == [(2, "face", "ambiguous_number")]


def test_every_fault_is_listed_by_row_and_column():
    assert faults("参加者,単価,額面\nA,x,\nB,1,1\nC,9850,1.5") == [
        (2, "単価", "not_a_number"),
        (2, "額面", "missing"),
        (4, "単価", "out_of_range"),
        (4, "額面", "not_whole"),
    ]


def test_missing_and_repeated_columns_are_named():
    assert faults("firm,price,単価\nA,1,1") == [
        (1, "face", "missing_column"),
        (1, "単価", "repeated_column"),
    ]


def test_unquoted_thousands_separator_is_refused():
    assert faults("firm,price,face\nA,98.5,50,000") == [(2, None, "too_many_cells")]


def test_unquoted_thousands_separator_cannot_hide_under_an_empty_heading():
    assert faults("firm,price,face,\nA,98.5,50,000") == [(2, None, "too_many_cells")]


def test_remark_beside_the_table_is_passed_over():
    assert rows("firm,price,face,name,\nA,98.5,50000,Aoi,checked") == [READ]


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    assert faults(HEADING + 'A,1,1,"two\nlines"\nB,x,1,') == [(3, "price", "not_a_number")]


def test_open_quote_does_not_swallow_the_rows_below_it():
    assert faults(HEADING + ROW + 'B,1,1,"Beni\n' + ROW) == [(3, None, "broken_csv")]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty_file"),
        (b"\xef\xbb\xbf \n", "empty_file"),
        (b"\x81\x00\x00\x00\xff", "unknown_encoding"),
        (b"PK\x03\x04 cut short", "broken_workbook"),
        (b"\xd0\xcf\x11\xe0 cut short", "broken_workbook"),
    ],
)
def test_unreadable_file_is_refused(content, code):
    assert faults(content) == [(None, None, code)]


@pytest.mark.parametrize(("count", "code"), [(20, "too_many_rows"), (200, "file_too_large")])
def test_file_past_a_limit_is_refused(count, code):
    limits = Limits(file_bytes=1000, unpacked_bytes=1000, rows=10, cells=1000)
    with pytest.raises(Refused, match=code):
        read_table((HEADING + ROW * count).encode(), COLUMNS, limits)


def test_checking_stops_after_a_thousand_faults():
    found = faults(HEADING + "A,x,1\n" * 5000)
    assert (len(found), found[-1]) == (1001, (None, None, "too_many_faults"))


@given(st.binary(max_size=60) | st.text('A1.,;"\t\r\n※-億 ', max_size=60).map(str.encode))
def test_any_body_gives_rows_or_a_refusal(body):
    with contextlib.suppress(Refused):
        rows(HEADING.encode() + body)
