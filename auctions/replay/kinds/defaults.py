"""A default's beginning, and the downloads of its bundle."""

from auctions.replay.bundle import Entry
from auctions.replay.ledger import Ledger, Line
from auctions.replay.shapes import (
    CODE,
    DAY,
    DECIMAL,
    FLAG,
    TEXT,
    WHOLE,
    Data,
    Wrong,
    by_code,
    fields,
    list_of,
    one_of,
    or_null,
)
from auctions.replay.walking import Kind
from margin.rules.waterfall import Resources, Tier, Waterfall
from margin.rules.waterfall_checks import faults_in


def _declared(ledger: Ledger, entry: Entry, data: Data) -> None:
    if entry.position != 1:
        raise Wrong("The default is declared twice.")
    if data["is_drill"] != ledger.bundle.is_drill:
        raise Wrong("The bundle and the declaration disagree on whether this is a drill.")
    ledger.defaulter = data["firm"]
    ledger.lines = {
        line["line"]: Line(line["settles_on"], line["face"], line["cash_yen"])
        for line in data["lines"]
    }
    if len(ledger.lines) < len(data["lines"]):
        raise Wrong("Two lines have the same code.")
    _backed(ledger, data)


def _backed(ledger: Ledger, data: Data) -> None:
    ledger.waterfall = Waterfall.from_json(data["waterfall"])
    ledger.resources = held = Resources.from_json(data["resources"])
    ledger.earlier_codes = data["earlier"]
    if senseless := [each.code for each in faults_in(ledger.waterfall)]:
        raise Wrong(f"The waterfall makes no sense: {', '.join(senseless)}.")
    funds, required = held.survivors_funds, held.fund_requirements
    if held.defaulter != ledger.defaulter or held.defaulter in required:
        raise Wrong("The resources are not those of this defaulter and its survivors.")
    if min(held.margin_yen, held.fund_yen, *funds.values()) < 0:
        raise Wrong("A resource is negative.")
    if funds.keys() != required.keys() or any(funds[firm] > required[firm] for firm in funds):
        raise Wrong("The survivors' funds do not fit their requirements.")
    if ledger.earlier_codes and ledger.bundle.is_drill:
        raise Wrong("A drill is in no default period.")


def _downloaded(ledger: Ledger, entry: Entry, data: Data) -> None:
    ledger.reader_role = data["role"]


KINDS = {
    "default.declared": Kind(
        fields(
            firm=CODE,
            is_drill=FLAG,
            reason=TEXT,
            obligations_as_of=or_null(DAY),
            lines=list_of(fields(line=CODE, settles_on=DAY, face=WHOLE, cash_yen=WHOLE)),
            waterfall=fields(
                steps=list_of(list_of(one_of(*Tier))),
                first_reserve_yen=WHOLE,
                second_reserve_yen=WHOLE,
                special_charge_multiple=DECIMAL,
                period_days=WHOLE,
                has_duty_to_bid=FLAG,
                duty_percent=WHOLE,
                has_bidding_order=FLAG,
            ),
            resources=fields(
                defaulter=CODE,
                margin_yen=WHOLE,
                fund_yen=WHOLE,
                survivors_funds=by_code(WHOLE),
                fund_requirements=by_code(WHOLE),
            ),
            earlier=list_of(CODE),
        ),
        _declared,
    ),
    "bundle.downloaded": Kind(fields(role=one_of("staff", "auditor")), _downloaded),
}
