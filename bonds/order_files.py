"""The orders file of an exchange session, and its fills."""

from collections.abc import Callable, Iterable
from datetime import date, time
from decimal import Decimal
from functools import cache
from typing import Any

from bonds.rules.exchange import orders
from bonds.rules.exchange.orders import Fill, Instruction, Order, Side, in_sen, per_100
from sheets.columns import Choice, Code, Column, Per100, Percent, Style, Whole
from sheets.dates import parse_moment
from sheets.export import to_csv
from sheets.faults import Refused, fault
from sheets.grids import Cell
from sheets.limits import HOUSE_FILE, Limits
from sheets.tables import Table, read_table
from sheets.text import Codes, excerpt

PriceAtYield = Callable[[Decimal], Decimal]
_Cells = dict[str, Any]

_ANY_DAY = date(2000, 1, 4)


def parse_time(text: str) -> time:
    """A time of day in Tokyo, to the second, and no later than the close."""
    try:
        moment = parse_moment(f"{_ANY_DAY} {text.strip()}") if text.strip() else None
    except Refused:
        moment = None
    if not moment or moment.microsecond or moment.date() != _ANY_DAY:
        raise Refused.because(
            "not_a_time", "“%(value)s” is not a time. Write it as 12:30:00.", value=excerpt(text)
        )
    if moment.time() > orders.CLOSES_AT:
        raise Refused.because("after_the_close", "The session closes at 14:00:00.")
    return moment.time()


def check_face(face: int, unit: int) -> int:
    if face <= 0 or face % unit:
        raise Refused.because(
            "off_unit",
            "The face must be a positive multiple of ¥%(unit)s.",
            field="face",
            unit=f"{unit:,}",
        )
    return face


class _Time(Column):
    def read(self, cell: Cell, style: Style) -> time:
        return parse_time(str(cell))


class _Price(Per100):
    def read(self, cell: Cell, style: Style) -> Decimal:
        return per_100(in_sen(super().read(cell, style)))


_SIDES = {"sell": ("売", "売り", "売付"), "buy": ("買", "買い", "買付")}
_ACTIONS = {
    "new": ("新規",),
    "reduce": ("減額", "数量訂正"),
    "cancel": ("取消", "取消し"),
    "halt": ("停止", "売買停止"),
    "resume": ("再開", "売買再開"),
}
# A halt has only a time, so each action checks for the cells that it needs.
ORDER_COLUMNS = (
    Code("order", "注文番号", aliases=("注文",), required=False),
    Code("participant", "参加者", aliases=("firm", "参加者コード"), required=False),
    Choice("side", "売買", choices=_SIDES, required=False),
    _Price("price", "値段", aliases=("価格",), required=False),
    Whole("face", "額面", aliases=("数量",), required=False),
    _Time("time", "時刻"),
    Choice("action", "区分", aliases=("操作",), choices=_ACTIONS, required=False),
    Percent("yield", "利回り", aliases=("最終利回り",), required=False),
)
_EMPTY_ROW = dict.fromkeys(column.name for column in ORDER_COLUMNS)
_TERMS = ("side", "price", "yield", "face")


def read_orders(
    content: bytes,
    price_at: PriceAtYield,
    *,
    unit: int = orders.UNIT,
    limits: Limits = HOUSE_FILE,
) -> list[Instruction]:
    """In order of time, and within a second in the file's order."""
    table = read_table(content, ORDER_COLUMNS, limits)
    _require_columns(table)
    reader = _Reader(table, price_at, unit)
    instructions = []
    for row in sorted(table.rows, key=lambda row: row.values["time"]):
        try:
            if instruction := reader.read(_EMPTY_ROW | row.values):
                instructions.append(instruction)
        except Refused as refusal:
            for problem in refusal.faults:
                table.blame(row, problem)
    table.refuse_if_faulty()
    return instructions


def fills_csv(fills: Iterable[Fill]) -> str:
    price, clock = cache(per_100), cache(time.isoformat)
    return to_csv(
        ["buy", "sell", "price", "face", "time"],
        ((fill.buy, fill.sell, price(fill.price_sen), fill.face, clock(fill.at)) for fill in fills),
    )


def _require_columns(table: Table) -> None:
    headed = {*table.headings, *(["price"] if "yield" in table.headings else [])}
    absent = [
        fault(
            "missing_column",
            "No column is headed “%(english)s” or “%(japanese)s”.",
            english=column.name,
            japanese=column.japanese,
        )
        for column in ORDER_COLUMNS
        if column.name not in (*headed, "action", "yield")
    ]
    if absent:
        raise Refused(*absent)


class _Reader:
    """Takes rows in order of time, since what one may say depends on those before it."""

    def __init__(self, table: Table, price_at: PriceAtYield, unit: int) -> None:
        self._table, self._unit = table, unit
        self._price_at, self._in_sen = cache(price_at), cache(in_sen)
        self._placed: dict[str, Order] = {}
        self._unwithdrawn: dict[str, int] = {}
        self._is_halted = False
        # A code without its leading zeros is the same firm as one that kept them.
        firms = {row["participant"] for row in table.rows} - {None}
        padded = Codes(firm for firm in firms if firm[0] == "0")
        self._firm = cache(lambda code: padded.find(code) or code)

    def read(self, row: _Cells) -> Instruction | None:
        match row["action"]:
            case "halt" | "resume":
                return self._halt_or_resumption(row)
            case "reduce" | "cancel":
                return self._withdrawal(row)
        return self._order(row)

    def _order(self, row: _Cells) -> Order:
        _require(row, "order", "participant", "side", "face")
        code, face = row["order"], check_face(row["face"], self._unit)
        if code in self._placed:
            raise Refused.because("repeated", "Another order has this id.", field="order")
        firm, side = self._firm(row["participant"]), Side(row["side"])
        self._placed[code] = Order(code, firm, side, self._price_sen(row), face, row["time"])
        self._unwithdrawn[code] = face
        return self._placed[code]

    def _price_sen(self, row: _Cells) -> int:
        if row["yield"] is None:
            _require(row, "price")
            return self._in_sen(row["price"])
        if row["price"] is not None:
            raise Refused.because(
                "price_and_yield", "Give a price or a yield, not both.", field="yield"
            )
        try:
            return self._in_sen(self._price_at(row["yield"]))
        except Refused as refusal:
            raise Refused(refusal.faults[0].at(field="yield")) from None

    def _withdrawal(self, row: _Cells) -> Instruction | None:
        _require(row, "order")
        if not (order := self._placed.get(row["order"])):
            if self._table.faults:  # its order may be in a row that is already refused
                return None
            raise Refused.because(
                "unknown_order", "No order with this id was placed before this.", field="order"
            )
        self._check_describes(row, order)
        if row["action"] == "cancel":
            return orders.Cancellation(order.id, row["time"])
        _require(row, "face")
        if check_face(row["face"], self._unit) > self._unwithdrawn[order.id]:
            raise Refused.because(
                "more_than_ordered", "This takes off more than was ordered.", field="face"
            )
        self._unwithdrawn[order.id] -= row["face"]
        return orders.Reduction(order.id, row["face"], row["time"])

    def _check_describes(self, row: _Cells, order: Order) -> None:
        """A row that repeats its order's terms wrongly may be meant for another order."""
        priced_by = "price" if row["yield"] is None else "yield"
        given = {
            "participant": (row["participant"] and self._firm(row["participant"])),
            "side": row["side"],
            priced_by: None if row[priced_by] is None else self._price_sen(row),
        }
        terms = (order.participant, order.side, order.price_sen)
        for (name, value), term in zip(given.items(), terms, strict=True):
            if value not in (None, term):
                raise Refused.because(
                    "not_as_placed",
                    "This differs from the order as it was placed. Correct it, or leave it empty.",
                    field=name,
                )

    def _halt_or_resumption(self, row: _Cells) -> Instruction:
        halts = row["action"] == "halt"
        if halts and self._is_halted:
            raise Refused.because("already_halted", "Trading is already halted.", field="action")
        if not halts and not self._is_halted:
            raise Refused.because("not_halted", "Trading is not halted.", field="action")
        self._is_halted = halts
        if filled := [name for name in _TERMS if row[name] is not None]:
            raise Refused.because(
                "not_an_order", "Leave this empty in a halt or a resumption.", field=filled[0]
            )
        return orders.Halt(row["time"]) if halts else orders.Resumption(row["time"])


def _require(row: _Cells, *names: str) -> None:
    for name in names:
        if row[name] is None:
            missing = fault("missing", "A value is needed here.")
            raise Refused(*(missing.at(field=each) for each in names if row[each] is None))
