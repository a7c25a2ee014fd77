from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from math import floor
from statistics import correlation

import numpy as np
import pytest

from bonds.rules.arithmetic import Bond
from bonds.rules.curves import TENORS
from margin.rules.backtest import trials
from margin.rules.factors import curve_factors, price_factor
from margin.rules.history import CurveHistory
from margin.rules.offsets import band_of, offset_ratios
from margin.rules.scenarios import stress_scenarios
from sheets.faults import Refused
from tests.margin.parameters import plain_model
from tests.margin.parameters.plain_model import LAST_DAY, wandering_curves

CURVES = wandering_curves()
DAYS = list(CURVES)
HISTORY = CurveHistory.of(CURVES)


def stepping(*steps):
    """A price of 100 that rises for good on the day of each age, by that many percent."""
    prices = [Decimal(100)] * len(DAYS)
    for age, percent in steps:
        prices[-age:] = [price * (100 + percent) / 100 for price in prices[-age:]]
    return prices


@pytest.mark.parametrize(
    ("coupon", "maturity", "years"),
    [
        ("0", date(2026, 9, 11), 73 / 365),
        ("2.4", date(2038, 6, 30), 12),
        ("1", date(2068, 6, 30), 42),
    ],
)
def test_factor_agrees_with_a_plain_model(coupon, maturity, years):
    stress = [DAYS[10], DAYS[700], DAYS[-100], DAYS[-100], date(2027, 1, 4), date(1999, 2, 2)]

    (found,) = curve_factors([Bond(Decimal(coupon), maturity)], LAST_DAY, HISTORY, stress)

    expected = plain_model.factor(float(coupon), years, CURVES, stress)
    assert found == Decimal(f"{expected:.4f}") > 0


def test_level_is_the_third_largest_of_250_and_a_stress_day_counts_once():
    two_moves, three_moves = stepping((2, 5)), stepping((3, 5))

    assert price_factor(DAYS, three_moves, []) == 5
    assert price_factor(DAYS, two_moves, []) == 0
    assert price_factor(DAYS, two_moves, DAYS[-2:] * 2) == 0


def test_stress_day_older_than_every_window_is_added_to_each():
    prices = stepping((1290, 9), (2, 5))

    assert price_factor(DAYS, prices, []) == 0
    assert price_factor(DAYS, prices, [DAYS[-1290]]) == 5


def test_index_ratio_adds_its_largest_move_of_the_last_250_days():
    assert price_factor(DAYS, stepping((3, 5)), [], stepping((400, 3), (100, 1))) == 6


@pytest.mark.parametrize(
    ("days", "code"), [(DAYS[-1252:], "short_history"), (DAYS[:600] + DAYS[620:], "broken_history")]
)
def test_short_or_broken_history_gives_no_factor(days, code):
    with pytest.raises(Refused, match=code):
        price_factor(days, [Decimal(100)] * len(days), [])


def test_band_holds_its_longer_end():
    terms = [Fraction(1, 365), 2, 2 + Fraction(1, 365), 10, 30, 31, 45]

    assert [band_of(years) for years in terms] == [
        *("0-2Y", "0-2Y", "2-4Y", "7-10Y", "20-30Y", "30Y+", "30Y+")
    ]


@pytest.mark.parametrize(
    ("pair", "terms"),
    [
        (("10-20Y", "10-20Y"), (10, 20)),
        (("4-7Y", "20-30Y"), (5.5, 25)),
        (("30Y+", "0-2Y"), (35, 1)),
    ],
)
def test_ratio_is_the_correlation_rounded_down(pair, terms):
    yields = [[plain_model.yield_at(CURVES[day], term) for day in DAYS[-253:]] for term in terms]
    changes = [[row[end] - row[end - 3] for end in range(3, 253)] for row in yields]
    expected = Decimal(floor(20 * correlation(*changes))) / 20

    assert offset_ratios(HISTORY, Decimal("0.95"))[pair] == expected > 0


def test_ratios_are_kept_within_their_limits():
    def curve(number):
        swing = Decimal(number % 7) / 100
        return {1: 1 + swing, 4: 1 + swing, 7: 2 - swing, 10: 2 - swing, 20: 3, 40: 3}

    history = CurveHistory.of({day: curve(number) for number, day in enumerate(DAYS[-253:])})
    ratios = offset_ratios(history, Decimal("0.95"))

    assert ratios["0-2Y", "2-4Y"] == Decimal("0.95")
    assert ratios["0-2Y", "7-10Y"] == ratios["20-30Y", "20-30Y"] == ratios["IL", "IL"] == 0


def test_scenarios_recover_the_shapes_that_moved_the_curve():
    parallel, twist = np.ones(15), np.array([-1.0, -2] + [0] * 12 + [3])
    bend = np.array([0.0, 0, -1, 2, -1] + [0] * 10)
    yields = np.ones((15, len(DAYS)))
    for age, blip in [(900, -0.5 * parallel), (600, 0.1 * twist), (300, 0.02 * bend)]:
        yields[:, -age] += blip
    yields[:, 20:] += 2

    found = stress_scenarios(CurveHistory(DAYS, yields), [DAYS[24], LAST_DAY + timedelta(1)])

    moves = {each.name: [float(each.moves[tenor]) for tenor in TENORS] for each in found}
    expected = {"PC1": 0.5 * parallel, "PC2": 0.1 * twist, "PC3": 0.02 * bend}
    assert moves.pop(DAYS[24].isoformat()) == [2] * 15
    assert moves == {
        name + sign: pytest.approx(list(move if sign == "+" else -move))
        for name, move in expected.items()
        for sign in "+-"
    }


def test_backtest_factors_do_not_change_when_the_future_does():
    shocked = HISTORY.yields.copy()
    shocked[:, -20:] += np.arange(1, 21) / 4
    stress = DAYS[-20:-10]

    calm = list(trials(HISTORY, []))
    wild = list(trials(CurveHistory(DAYS, shocked), stress))

    changed = [
        one.day
        for one, other in zip(calm, wild, strict=True)
        if (one.factors != other.factors).any()
    ]
    assert changed == DAYS[-20:-3]
    assert wild[-18].day == DAYS[-21]
    assert (wild[-18].moves > wild[-18].factors).all()
