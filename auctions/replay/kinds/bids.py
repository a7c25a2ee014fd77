"""A submission came from an invited firm, while its round was open, with valid bids."""

from datetime import datetime
from decimal import Decimal

from auctions.replay.bundle import Entry
from auctions.replay.ledger import Ledger, Round
from auctions.replay.shapes import (
    CODE,
    HASH,
    TEXT,
    WHOLE,
    Data,
    Wrong,
    by_code,
    fields,
    list_of,
    or_null,
    written,
)
from auctions.replay.walking import Kind, same, shown
from auctions.rules.bids import Bid, WholeBid, check_bids, check_yen

_AMOUNT = written(r"-?(0|[1-9]\d{0,5})\.\d{3}", "an amount with three decimals", Decimal)
_FIRST_STAGE = by_code(list_of(fields(amount_yen=WHOLE)))
_SECOND_STAGE = by_code(list_of(fields(amount_per_100=_AMOUNT, face=WHOLE)))


def _received(ledger: Ledger, entry: Entry, data: Data) -> None:
    same("The submission's stream", entry.stream, f"{data['round']}/{data['firm']}")
    content = ledger.bundle.submissions[entry.stream, entry.position]
    round, firm = ledger.round(data["round"]), data["firm"]
    if firm not in round.invited:
        raise Wrong(f"Firm {firm} was not invited to {round.code}.")
    if firm in round.voided and entry.at >= round.voided[firm]:
        raise Wrong(f"Firm {firm} had defaulted by then.")
    _check_time(round, entry.at)
    if (firm, content["id"]) in round.ids:
        raise Wrong("Its id is that of an earlier submission.")
    if data["telephoned"]:
        _check_call(ledger, entry, data)
    elif firm in ledger.undertaken:
        round.digests.append(data["digest"])
    else:
        raise Wrong(f"Firm {firm} had not accepted the confidentiality notice.")
    round.ids.add((firm, content["id"]))
    round.submitted[firm].append(_valid_bids(round, content["lots"]))


def _check_time(round: Round, at: datetime) -> None:
    times = round.times
    if at < times.opens_at:
        raise Wrong(f"The bid is early: {round.code} opened at {shown(times.opens_at)}.")
    if times.cancelled_at and at >= times.cancelled_at:
        raise Wrong(f"The bid came after {round.code} was cancelled.")
    for start, end in (*round.suspensions, (times.suspended_at, times.closes_at)):
        if start and start <= at < end:
            raise Wrong(f"The bid came while {round.code} was suspended, from {shown(start)}.")
    if at >= times.closes_at:
        raise Wrong(f"The bid is late: {round.code} closed at {shown(times.closes_at)}.")


def _check_call(ledger: Ledger, entry: Entry, data: Data) -> None:
    call = data["telephoned"]
    if call["checked_by"] == entry.actor:
        raise Wrong(f"{entry.actor} checked a telephoned bid that they had entered.")
    for kind in ("telephoned.entered", "telephoned.taken"):
        step = kind, data["round"], data["firm"], call["caller"]
        if not ledger.calls[step]:
            raise Wrong(f"The bid is marked as telephoned, but has no {kind} entry.")
        ledger.calls[step] -= 1


def _valid_bids(round: Round, sent: Data) -> dict[str, list]:
    if not sent:
        raise Wrong("The submission names no lot.")
    lots: dict[str, list] = {}
    for code, own in (_FIRST_STAGE if round.is_first_stage else _SECOND_STAGE)(sent).items():
        if code not in round.lots:
            raise Wrong(f"There is no lot {code} in {round.code}.")
        if not round.is_first_stage:
            lots[code] = [Bid(**bid) for bid in own]
            faults = [
                each for _, each in check_bids(round.lots[code].terms, lots[code], round.rules)
            ]
        elif len(own) > 1:
            raise Wrong(f"Invalid bid on lot {code}: a first-stage bid is one amount.")
        else:
            lots[code] = [WholeBid(**bid) for bid in own]
            faults = [each for bid in own if (each := check_yen(bid["amount_yen"]))]
        if faults:
            raise Wrong(f"Invalid bid on lot {code}. {faults[0].template % faults[0].params}")
    return lots


KINDS = {
    "submission.received": Kind(
        fields(
            round=CODE,
            firm=CODE,
            digest=HASH,
            telephoned=or_null(fields(caller=TEXT, checked_by=TEXT)),
        ),
        _received,
    )
}
