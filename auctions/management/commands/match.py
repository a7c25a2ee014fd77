import gc
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from auctions.management.commands.allocate import read_seed
from auctions.rules.draw import ticket
from bonds.order_files import fills_csv, read_orders
from bonds.rules.arithmetic import Bond
from bonds.rules.calendar import Calendar
from bonds.rules.exchange import yields
from bonds.rules.exchange.orders import in_sen
from bonds.rules.exchange.session import replay
from doors import commands
from doors.values import parse_per_100, parse_percent
from doors.wording import message
from sheets.dates import parse_date
from sheets.faults import Refused
from sheets.grids import read_file


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A session makes no cycles, and searching its orders for them takes a third of the time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


class Command(commands.Command):
    help = "Replay a session of the exchange's JGB book from a file, and print the fills."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "orders_file",
            type=Path,
            metavar="ORDERS",
            help="columns: order, participant, side, price, face, time, optionally yield and"
            " action (new, reduce, cancel, halt or resume)",
        )
        parser.add_argument(
            "--reference",
            type=_argument(lambda text: in_sen(parse_per_100(text))),
            required=True,
            metavar="PRICE",
            help="stands for the last price until the first trade",
        )
        parser.add_argument(
            "--seed",
            type=read_seed,
            required=True,
            metavar="HEX",
            help="the lottery's 64-digit seed",
        )
        issue = parser.add_argument_group("for orders in yield")
        issue.add_argument("--coupon", type=_argument(_coupon), metavar="PERCENT")
        issue.add_argument("--maturity", type=_argument(parse_date), metavar="DATE")
        issue.add_argument("--traded-on", type=_argument(parse_date), metavar="DATE")

    @_without_collecting()
    def handle(
        self,
        *,
        orders_file: Path,
        reference: int,
        seed: bytes,
        coupon: Decimal | None,
        maturity: date | None,
        traded_on: date | None,
        **options: Any,
    ) -> None:
        def price_at(simple_yield: Decimal) -> Decimal:
            if coupon is None or not maturity or not traded_on:
                raise Refused.because(
                    "no_issue", "An order in yield needs --coupon, --maturity and --traded-on."
                )
            start = yields.counted_from(traded_on, Calendar())
            return yields.price_at(Bond(coupon, maturity), start, simple_yield)

        content = read_file(orders_file)
        with self.reading(orders_file):
            instructions = read_orders(content, price_at)
        outcome = replay(instructions, reference, partial(ticket, seed))
        self.stdout.write(fills_csv(outcome.fills), ending="")
        for quote in outcome.quotes:
            self.say(f"{quote.at} {quote.side} quote at {quote.price}")


def _argument(parse: Callable[[str], object]) -> Callable[[str], object]:
    def read(text: str) -> object:
        try:
            return parse(text)
        except Refused as refusal:
            raise ArgumentTypeError(message(refusal.faults[0])) from None

    return read


def _coupon(text: str) -> Decimal:
    if (coupon := parse_percent(text)) < 0:
        raise Refused.because("negative", "A coupon cannot be below zero.")
    return coupon
