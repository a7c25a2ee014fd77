"""The lots, bids and awards files of a second stage."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from auctions.rules.allocation import Award, Book
from auctions.rules.bids import Bid, BidRules, Terms, check_amount, check_bids
from auctions.rules.portfolio import Side
from bonds.rules.kinds import kind_and_number, own_code
from bonds.rules.money import trimmed
from sheets.columns import Choice, Code, Per100, Whole
from sheets.export import to_csv
from sheets.faults import Refused
from sheets.tables import Row, Table, read_table
from sheets.text import Codes

LOT = Code("lot", "ロット", aliases=("issue", "銘柄"))
PARTICIPANT = Code("participant", "参加者", aliases=("firm", "清算参加者", "参加者コード"))
AMOUNT = Per100(
    "amount_per_100", "額面100円あたりの入札金額", aliases=("額面100円当たりの入札金額",)
)
FACE = Whole("face", "入札額面", aliases=("額面",))
SIDE = Choice(
    "side", "売買", choices={Side.SELL: ("売", "売り", "売却"), Side.BUY: ("買", "買い", "購入")}
)
LOT_COLUMNS = (
    LOT,
    SIDE,
    FACE,
    Whole("unit", "単位", required=False),
    Per100("reserve", "予定価格", required=False),
)
BID_COLUMNS = (PARTICIPANT, LOT, AMOUNT, FACE)


class LotNames:
    """Finds a lot by its code, or by another name of its issue."""

    def __init__(self, codes: Iterable[str], isins: Mapping[str, str] | None = None) -> None:
        codes = list(codes)
        self._codes = Codes(codes)
        self._isins = isins or {}
        self._by_usual_name = {self._usual_name(code): code for code in codes}

    def find(self, name: str) -> str:
        if code := self._codes.find(name) or self._by_usual_name.get(self._usual_name(name)):
            return code
        raise Refused.because(
            "unknown_lot", "There is no lot %(code)s in this round.", field="lot", code=name
        )

    def _usual_name(self, name: str) -> str:
        issue, at, day = name.partition("@")
        return (own_code(issue) or self._isins.get(issue, issue)) + at + day


def read_lots(content: bytes) -> list[Terms]:
    table = read_table(content, LOT_COLUMNS)
    lots: dict[str, Terms] = {}
    for row in table.rows:
        with table.checking(row):
            lot = _lot(row)
            if lots.setdefault(lot.code, lot) is not lot:
                raise Refused.because(
                    "repeated", "This appears in an earlier row too.", field="lot"
                )
    table.refuse_if_faulty()
    return list(lots.values())


def read_books(content: bytes, lots: Sequence[Terms], rules: BidRules) -> dict[str, Book]:
    """Every firm's bids, by lot. They must pass the same checks as bids made in a round."""
    table = read_table(content, BID_COLUMNS)
    names = LotNames(lot.code for lot in lots)
    # A code without its leading zeros is the same firm as one that kept them.
    padded = Codes(row["participant"] for row in table.rows if row["participant"][0] == "0")
    rows: dict[str, dict[str, list[Row]]] = {lot.code: defaultdict(list) for lot in lots}
    for row in table.rows:
        with table.checking(row, "participant"):
            firm = padded.find(row["participant"]) or row["participant"]
            rows[names.find(row["lot"])][firm].append(row)
    books: dict[str, Book] = {
        lot.code: {firm: _bids(table, lot, own, rules) for firm, own in rows[lot.code].items()}
        for lot in lots
    }
    table.refuse_if_faulty()
    return books


def lots_csv(lots: Iterable[Terms]) -> str:
    return to_csv(
        [column.name for column in LOT_COLUMNS],
        [(lot.code, lot.side, lot.face, lot.unit, lot.reserve) for lot in lots],
    )


def bids_csv(books: Mapping[str, Book]) -> str:
    return to_csv(
        [column.name for column in BID_COLUMNS],
        [
            (firm, lot, bid.amount_per_100, bid.face)
            for lot, book in books.items()
            for firm, bids in book.items()
            for bid in bids
        ],
    )


def awards_csv(awards: Iterable[Award]) -> str:
    return to_csv(
        ["lot", "participant", "amount_per_100", "face", "cash"],
        [
            (won.lot, won.firm, trimmed(won.amount_per_100, 3), won.face, won.cash_yen)
            for won in awards
        ],
    )


def _lot(row: Row) -> Terms:
    unit = _usual_unit(row["lot"]) if row["unit"] is None else row["unit"]
    lot = Terms(row["lot"], Side(row["side"]), row["face"], unit, row["reserve"])
    if unit <= 0:
        raise Refused.because("not_positive", "This must be above zero.", field="unit")
    if lot.face <= 0 or lot.face % unit:
        raise Refused.because(
            "off_unit",
            "The face must be a positive multiple of ¥%(unit)s.",
            field="face",
            unit=f"{unit:,}",
        )
    if lot.reserve is not None and (found := check_amount(lot, lot.reserve, BidRules())):
        raise Refused(found.at(field="reserve"))
    return lot


def _usual_unit(lot: str) -> int:
    known = kind_and_number(lot.partition("@")[0])
    return known[0].unit if known else Terms.unit


def _bids(table: Table, lot: Terms, rows: Sequence[Row], rules: BidRules) -> list[Bid]:
    bids = [Bid(row["amount_per_100"], row["face"]) for row in rows]
    for index, found in check_bids(lot, bids, rules):
        table.blame(rows[index], found)
    return bids
