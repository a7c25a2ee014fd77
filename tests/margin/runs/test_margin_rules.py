from datetime import date, timedelta
from decimal import Decimal as D
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bonds.rules.arithmetic import Bond
from margin.rules import emergency, fund, net_worth
from margin.rules.exact import parts_in_yen
from margin.rules.figures import Figures
from margin.rules.holdings import Holding, Line
from margin.rules.impact import market_impact
from margin.rules.initial import Past, average, initial_margin
from margin.rules.market import Market, Quote
from margin.rules.parameters import Parameters, Risk
from margin.rules.replacement import replacement_cost

M = 10**6
DAY = date(2025, 6, 4)
CATEGORIES = {"a1": "A", "a2": "A", "b": "B", "c": "C", "f1": "FRN", "f2": "FRN", "i": "IL"}
PAIRS = [(x, y) for x in set(CATEGORIES.values()) for y in set(CATEGORIES.values()) if x <= y]
quickly = settings(max_examples=50, deadline=None)

ratios = st.fixed_dictionaries(
    {pair: st.integers(0, 19).map(lambda step: D(step) / 20) for pair in sorted(PAIRS)}
)
values = st.dictionaries(st.sampled_from(sorted(CATEGORIES)), st.integers(-(10**15), 10**15))
faces = st.integers(-(10**8), 10**8).map(lambda units: units * 100_000)


def risk(ratios):
    return Risk(dict.fromkeys(CATEGORIES, D(1)), CATEGORIES, ratios, D(2))


def cost(values, ratios):
    holdings = {issue: Holding(value_yen=yen) for issue, yen in values.items()}
    return replacement_cost(holdings, risk(ratios), D(10))


def market(spread=D("0.5"), ratios=None):
    bond = Bond(D("3.65"), date(2035, 6, 4))
    quotes = {issue: Quote(bond, issue[0] in "abc", D(100), DAY) for issue in CATEGORIES}
    spreads = dict.fromkeys(CATEGORIES, spread)
    return Market(DAY, quotes, Parameters(risk(ratios or {}), None, D("0.365"), spreads))


def test_offsets_go_inside_a_category_and_then_by_highest_ratio():
    found = cost(
        {"a1": 10_000, "a2": -4000, "b": -5000, "c": -3000},
        {("A", "A"): D("0.9"), ("A", "B"): D("0.5"), ("C", "A"): D("0.8"), ("B", "C"): D("0.95")},
    )
    # A's 60 left over meets C's 30 at 0.8, and its last 30 meets B at 0.5.
    assert [(each.first, each.second, each.credit_yen) for each in found.offsets] == [
        ("A", "A", 72),
        ("A", "C", 48),
        ("A", "B", 30),
    ]
    assert (found.gross_yen, found.total_yen) == (220, 70)


def test_perfect_hedge_pays_the_floor():
    found = cost({"a1": 10_000, "a2": -10_000}, {("A", "A"): D("0.95")})
    assert (found.net_yen, found.total_yen, found.is_floored) == (10, 20, True)


def test_floaters_and_inflation_linked_bonds_never_offset():
    found = cost({"f1": 100, "f2": -100, "i": 100, "b": -100}, dict.fromkeys(PAIRS, D("0.95")))
    assert found.total_yen == 4


@quickly
@given(values, ratios)
def test_offsets_never_raise_margin_and_the_floor_binds(values, ratios):
    gross = Fraction(sum(map(abs, values.values())), 100)
    assert cost(values, {}).total_yen == gross
    assert gross / 10 <= cost(values, ratios).total_yen <= gross


def test_general_repos_net_apart_and_both_nets_are_charged():
    found = market_impact({"b": Holding(face=0, general_face=-1000 * M)}, market())
    assert [(each.face, each.charge_yen) for each in found.issues] == [
        (1000 * M, 366_032),
        (-1000 * M, 366_032),
    ]


def test_floater_is_charged_its_spread_alone():
    assert market_impact({"f1": Holding(face=-100 * M)}, market()).total_yen == 500_000


@quickly
@given(st.sampled_from(["b", "i"]), faces, faces, st.decimals("0.01", "5000", places=2))
def test_impact_is_capped_at_each_net_face(issue, other, general, spread):
    holding = Holding(face=other + general, general_face=general)
    total = market_impact({issue: holding}, market(spread)).total_yen
    assert total <= abs(other) + abs(general)
    if spread >= (1366.01 if issue == "b" else 100):
        assert total == abs(other) + abs(general)


lines = st.lists(
    st.builds(
        Line,
        st.sampled_from(sorted(CATEGORIES)),
        st.integers(0, 200).map(lambda days: DAY + timedelta(days)),
        faces,
        st.just(0),
        faces,
        st.just(0),
    ),
    max_size=12,
)


@quickly
@given(lines, ratios, st.integers(1, 3), st.randoms())
def test_row_order_does_not_matter(lines, ratios, number, random):
    def margin(rows):
        return initial_margin(number, rows, Past([5]), market(ratios=ratios), Figures())

    assert margin(lines) == margin(random.sample(lines, len(lines)))


def test_average_is_of_the_20_highest_or_of_all():
    assert average(range(1, 121), Figures()) == Fraction(221, 2)
    assert average([1, 2, 4], Figures()) == Fraction(7, 3)


def test_parts_are_rounded_up_once_and_add_up():
    third = Fraction(1, 3)
    assert parts_in_yen([10 + third, Fraction(0), 5 + third, third]) == [11, 0, 5, 0]


@pytest.mark.parametrize(
    ("price", "expected"),
    [("142.80", "1"), ("142.81", "1.1"), ("135.80", "1.5"), ("135.79", "1.6"), ("120", "2")],
)
def test_emergency_multiplier_is_the_move_over_the_factor(price, expected):
    assert emergency.multiplier(emergency.Morning(D(140), D(price)), D(2), D(2)) == D(expected)


def test_net_worth_is_the_largest_of_four():
    own = [net_worth.Margined(100), net_worth.Margined(60), net_worth.Margined(300, "G")]
    outside = [("X", 150), ("X", 130), ("Y", 240), ("Z", 260)]
    needed = net_worth.needed(own + [net_worth.Margined(yen, who, True) for who, yen in outside])
    assert (*needed, needed.required_yen) == (160, 300, 230, 310, 310)


FIRMS = [
    fund.Standing("A", "AB", 60_000 * M, 40_000 * M, 45_000 * M),
    fund.Standing("B", "AB", 45_000 * M, 30_000 * M, 25_000 * M),
    fund.Standing("C", "", 50_000 * M, 20_000 * M, 20_000 * M),
    fund.Standing("D", "", 8_000 * M, 10_000 * M, 10_000 * M),
    fund.Standing("E", "", 10 * M, 5 * M, 5 * M),
]


def test_fund_covers_the_top_two_with_affiliates_as_one():
    sized = fund.size(FIRMS, [60_000 * M], 10 * M)
    assert [each.excess_yen // M for each in FIRMS] == [20_000, 20_000, 30_000, 0, 5]
    assert (sized.mean_yen, sized.size_yen) == (65_000 * M, 70_000 * M)
    assert sized.requirements_yen == {
        "A": 27_998_600_070,
        "B": 20_998_950_053,
        "C": 13_999_300_035,
        "D": 6_999_650_018,
        "E": 10_000_000,
    }


def test_mean_sets_the_fund_when_it_is_larger():
    assert fund.size(FIRMS, [80_000 * M, 90_000 * M], 10 * M).size_yen == 80_000 * M


amounts = st.integers(0, 10**13)


@quickly
@given(
    st.lists(st.tuples(st.sampled_from(["", "G", "0"]), amounts, amounts, amounts), min_size=1),
    st.lists(amounts, max_size=5),
)
def test_shares_cover_the_fund_in_any_order(rows, earlier):
    firms = [fund.Standing(str(number), *row) for number, row in enumerate(rows)]
    sized = fund.size(firms, earlier, 0)
    assert sized.size_yen <= sum(sized.requirements_yen.values()) <= sized.size_yen + len(firms)
    assert sized == fund.size(firms[::-1], earlier, 0)
