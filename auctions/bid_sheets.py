"""Reading one firm's bids from a sheet that it has filled in.

A row with no bid on it is passed over, so lots left empty stay as they are. A face of 0 with no
amount withdraws the firm's bids on a second-stage lot.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

from auctions import files
from auctions.models import Round
from auctions.offer import lot_names, lots_of
from auctions.rules.bids import AnyBid, Bid, WholeBid, check_bids
from auctions.rules.quotes import Quote, binding_amount
from participants.models import Firm
from sheets.columns import Code, Per100, Percent, Whole
from sheets.faults import Refused
from sheets.limits import BID_SHEET
from sheets.tables import Row, Table, read_table
from sheets.text import Codes

ROUND = Code("round", "入札番号", required=False)
PRICE = Per100("clean_price", "単価", aliases=("price", "裸単価"), required=False)
YIELD = Percent("simple_yield", "利回り", aliases=("yield", "単利"), required=False)
AMOUNT_YEN = Whole("amount_yen", "入札金額", aliases=("amount",), required=False)
SEEN = Whole("seen", "取得時の受付番号", required=False)
_QUOTED = ("amount_per_100", "clean_price", "simple_yield")
_WHOSE = (replace(files.PARTICIPANT, required=False), ROUND, SEEN, files.LOT)
_FIRST_STAGE = (*_WHOSE, AMOUNT_YEN)
_SECOND_STAGE = (
    *_WHOSE,
    replace(files.AMOUNT, required=False),
    PRICE,
    YIELD,
    replace(files.FACE, required=False),
)


@dataclass(frozen=True)
class Sheet:
    lots: dict[str, list[AnyBid]]
    seen: int | None  # the firm's last submission when the sheet was downloaded


def read_bid_sheet(content: bytes, round: Round, firm: Firm) -> Sheet:
    table = read_table(content, _FIRST_STAGE if round.is_first_stage else _SECOND_STAGE, BID_SHEET)
    rows: dict[str, list[Row]] = defaultdict(list)
    for row in table.rows:
        if any(row[name] is not None for name in (*_QUOTED, "face", "amount_yen")):
            with table.checking(row):
                _check_whose(row, round, firm)
                rows[lot_names(round).find(row["lot"])].append(row)
    read = _whole_bids if round.is_first_stage else _partial_bids
    lots = {code: read(table, round, code, own) for code, own in rows.items()}
    table.refuse_if_faulty()
    if not lots:
        raise Refused.because(
            "no_bids",
            "The file holds no bids. Fill in the columns of the bid sheet, under their headings.",
        )
    seen = [row["seen"] for row in table.rows if row["seen"] is not None]
    return Sheet(lots, max(min(seen), 0) if seen else None)


def _check_whose(row: Row, round: Round, firm: Firm) -> None:
    if row["participant"] and not Codes([firm.code]).find(row["participant"]):
        raise Refused.because("other_firm", "This row is for another firm.", field="participant")
    if row["round"] not in (None, round.code):
        raise Refused.because("other_round", "This row is for another round.", field="round")


def _whole_bids(table: Table, round: Round, code: str, rows: list[Row]) -> list[AnyBid]:
    for row in rows[1:]:
        with table.checking(row):
            raise Refused.because("repeated", "This appears in an earlier row too.", field="lot")
    return [WholeBid(rows[0]["amount_yen"])]


def _partial_bids(table: Table, round: Round, code: str, rows: list[Row]) -> list[AnyBid]:
    if len(rows) == 1 and rows[0]["face"] == 0 and all(rows[0][name] is None for name in _QUOTED):
        return []
    lot, rules = lots_of(round)[code], round.bid_rules
    read: list[tuple[Row, Bid]] = []
    for row in rows:
        with table.checking(row):
            amount = binding_amount(Quote(*(row[name] for name in _QUOTED)), lot.line, rules.tick)
            if row["face"] is None:
                raise Refused.because("missing", "A value is needed here.", field="face")
            read.append((row, Bid(amount, row["face"])))
    bids = [bid for _, bid in read]
    for index, found in check_bids(lot.terms, bids, rules):
        table.blame(read[index][0], found)
    return [*bids]
