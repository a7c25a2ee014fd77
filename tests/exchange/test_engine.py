import random
from collections import Counter
from datetime import date, time
from decimal import Decimal

import pytest

from bonds.rules.arithmetic import Bond
from bonds.rules.calendar import Calendar
from bonds.rules.exchange import yields
from bonds.rules.exchange.orders import Cancellation, Halt, Order, Reduction, Resumption, Side
from bonds.rules.exchange.session import replay

T = time.fromisoformat


def by_id(order, participant):
    return order.encode()


def buy(code, price, face, at="12:00"):
    return Order(code, "P", Side.BUY, price, face, T(at))


def sell(code, price, face, at="12:00"):
    return Order(code, "P", Side.SELL, price, face, T(at))


def fills(*instructions, reference=100):
    outcome = replay(instructions, reference, by_id)
    return [(f.buy, f.sell, f.price_sen, f.face, f"{f.at:%H:%M}") for f in outcome.fills]


def quotes(*instructions):
    return [(q.side, q.price_sen, f"{q.at:%H:%M}") for q in replay(instructions, 100, by_id).quotes]


OPENED = (buy("b0", 100, 1), sell("s0", 100, 1))


def searched(orders):
    """Every price that meets the rule as it is written, with the face that it trades."""
    for price in range(1, 201):
        buys = [o for o in orders if o.side is Side.BUY and o.price_sen >= price]
        sells = [o for o in orders if o.side is Side.SELL and o.price_sen <= price]
        face = min(sum(o.face for o in side) for side in (buys, sells))
        better = [sum(o.face for o in side if o.price_sen != price) for side in (buys, sells)]
        if face and max(better) <= face:
            yield price, face


def test_call_price_and_its_wait_are_those_of_a_brute_force_search():
    chance, waits = random.Random(1), Counter()
    for _ in range(400):
        middle, spread = chance.randint(45, 155), chance.choice([2, 8, 40])
        orders = [
            chance.choice([buy, sell])(
                f"o{n}", middle + chance.randint(-spread, spread), chance.randint(1, 4)
            )
            for n in range(chance.randint(1, 9))
        ]
        found, made = list(searched(orders)), fills(*orders)
        if not found:
            assert made == []
            continue
        price, face = min(found, key=lambda each: abs(each[0] - 100))
        steps = max(0, abs(price - 100) - 1) // 30
        waits[steps] += 1
        assert {(fill[2], fill[4]) for fill in made} == {(price, f"12:{30 + 5 * steps}")}
        assert sum(fill[3] for fill in made) == face
    assert {0, 1, 2} <= set(waits)


def random_session(chance):
    seconds = sorted(chance.randint(44_700, 50_400) for _ in range(60))
    placed, is_halted, spread = [], False, chance.choice([2, 20, 70])
    for number, second in enumerate(seconds):
        at, roll = time(second // 3600, second // 60 % 60, second % 60), chance.random()
        if roll < (0.3 if is_halted else 0.03):
            yield Resumption(at) if is_halted else Halt(at)
            is_halted = not is_halted
        elif roll > 0.8 and placed:
            code = chance.choice(placed)
            yield chance.choice([Cancellation(code, at), Reduction(code, 2, at)])
        else:
            placed.append(f"{chance.random():.6f}-{number}")
            price = 100 + chance.randint(-spread, spread)
            yield Order(placed[-1], "P", chance.choice(list(Side)), price, chance.randint(1, 6), at)


def test_face_is_conserved_and_no_order_is_passed_over():
    checked = 0
    for seed in range(120):
        session = list(random_session(random.Random(seed)))
        outcome = replay(session, 100, by_id)
        entries = {entry.order.id: entry for entry in outcome.book}
        draws = [T("12:30"), *(each.at for each in session if isinstance(each, Resumption))]
        filled = Counter()
        for fill in outcome.fills:
            buyer, seller = entries[fill.buy].order, entries[fill.sell].order
            assert (buyer.side, seller.side) == (Side.BUY, Side.SELL)
            assert seller.price_sen <= fill.price_sen <= buyer.price_sen
            assert max(buyer.at, seller.at, T("12:30")) <= fill.at
            stops = [e for e in session if isinstance(e, Halt | Resumption) and e.at < fill.at]
            assert fill.at in draws or not (stops and isinstance(stops[-1], Halt))
            drawn_at = max(at for at in draws if at <= fill.at)
            for order in (buyer, seller):
                for other in waiting(entries, filled, order.side, fill.at):
                    if drawn_at not in (order.at, other.at):
                        assert rank(order, drawn_at) <= rank(other, drawn_at)
                        checked += 1
            filled.update({fill.buy: fill.face, fill.sell: fill.face})
        for code, entry in entries.items():
            withdrawn = sum(each.face for each in entry.struck if each.cause != "filled")
            assert entry.left_face == entry.order.face - filled[code] - withdrawn >= 0
    assert checked > 5000


def waiting(entries, filled, side, at):
    for code, entry in entries.items():
        gone = sum(each.face for each in entry.struck if each.cause != "filled" and each.at <= at)
        order = entry.order
        if order.side is side and order.at < at and order.face > filled[code] + gone:
            yield order


def rank(order, drawn_at):
    price = -order.price_sen if order.side is Side.BUY else order.price_sen
    return (price, 0, order.id) if order.at < drawn_at else (price, 1, order.at)


def test_lottery_ranks_orders_before_the_opening_and_later_ones_follow_by_time():
    early = [buy("z", 100, 1, "09:00"), buy("y", 100, 1, "12:29:59")]
    late = [buy("b", 100, 1, "12:30"), buy("a", 100, 1, "12:31")]

    assert [fill[0] for fill in fills(*early, *late, sell("s", 100, 4, "12:40"))] == [*"yzba"]


def test_first_price_is_a_call_however_late_and_then_orders_take_resting_prices():
    offers = [sell("s1", 101, 1, "12:40"), sell("s2", 103, 1, "12:40")]
    taker = buy("b", 105, 2, "12:50")

    assert [fill[2] for fill in fills(*offers, taker)] == [103, 103]
    assert [fill[2] for fill in fills(*OPENED, *offers, taker)] == [100, 101, 103]


def test_halt_stops_trading_and_the_resumption_draws_lots_for_the_whole_book():
    session = [
        *OPENED,
        buy("z", 102, 1, "12:40"),
        Halt(T("13:00")),
        buy("a", 102, 1, "13:05"),
        sell("s", 99, 1, "13:06"),
    ]

    assert fills(*session)[1:] == []
    assert fills(*session, Resumption(T("13:15")))[1:] == [("a", "s", 102, 1, "13:15")]


def test_quote_steps_until_it_reaches_the_price():
    session = [*OPENED, sell("s", 175, 1, "12:40"), buy("b", 180, 1, "12:41")]

    assert quotes(*session) == [("buy", 130, "12:41"), ("buy", 160, "12:46"), ("buy", 175, "12:51")]
    assert fills(*session)[1:] == [("b", "s", 175, 1, "12:51")]
    assert fills(*session, sell("t", 150, 1, "12:47"))[1:] == [("b", "t", 150, 1, "12:47")]
    assert quotes(*session, Cancellation("b", T("12:42"))) == [("buy", 130, "12:41")]


def test_closing_second_is_one_call_and_a_price_out_of_reach_lapses():
    offers = [sell("s1", 101, 1, "13:00"), sell("s2", 103, 1, "13:00")]

    assert [fill[2] for fill in fills(*OPENED, *offers, buy("b", 105, 2, "14:00"))[1:]] == [103] * 2
    assert fills(*OPENED, buy("b", 60, 1, "13:00"), sell("s", 60, 1, "13:56"))[1:] == []


def test_reduced_order_keeps_its_turn_and_the_book_keeps_what_was_struck():
    session = [
        buy("z", 100, 9, "12:31"),
        buy("a", 100, 9, "12:32"),
        Reduction("z", 2, T("12:33")),
        sell("s", 100, 3, "12:34"),
        Cancellation("z", T("12:35")),
        Cancellation("s", T("12:36")),
    ]
    first, second, seller = replay(session, 100, by_id).book

    struck = [(each.stood_face, each.cause) for each in first.struck]
    assert struck == [(9, "reduced"), (7, "filled"), (4, "cancelled")]
    assert (first.left_face, second.left_face, len(seller.struck)) == (0, 9, 1)


@pytest.mark.parametrize(
    ("start", "maturity", "days", "price"),
    [
        (date(2026, 3, 20), date(2036, 3, 20), 3650, "96.00"),  # ten years exactly: 120 / 1.25
        (date(2028, 2, 28), date(2028, 3, 1), 1, "99.99"),  # one day, not two
        (date(2027, 3, 1), date(2028, 3, 1), 365, "99.51"),  # 102 / 1.025 = 99.512
    ],
)
def test_yield_converts_without_29_february(start, maturity, days, price):
    bond = Bond(Decimal(2), maturity)

    assert yields.price_at(bond, start, Decimal("2.5")) == Decimal(price)
    assert yields.years_left(bond, start) * 365 == days


def test_days_are_counted_from_the_third_business_day():
    assert yields.counted_from(date(2026, 6, 5), Calendar()) == date(2026, 6, 9)
