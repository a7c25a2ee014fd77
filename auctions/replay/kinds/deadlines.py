"""When a round was open. It is never shortened, and never reopened."""

from dataclasses import replace
from datetime import timedelta

from auctions.replay.bundle import HEADS, Entry
from auctions.replay.kinds import bids
from auctions.replay.kinds.announcements import require_business_day
from auctions.replay.kinds.proposals import carry_out
from auctions.replay.ledger import Ledger, Round
from auctions.replay.shapes import CODE, FLAG, INSTANT, TEXT, Data, Wrong, fields
from auctions.replay.walking import Kind, same, shown, walk
from auctions.rules import timing
from auctions.rules.timing import Phase

_CHANGE = {"round": CODE, "closes_at": INSTANT, "reason": TEXT, "advice": TEXT}


def _begin(ledger: Ledger, entry: Entry, data: Data, *possible_in: Phase) -> Round:
    round = ledger.round(data["round"])
    if (phase := round.phase(entry.at)) not in possible_in:
        raise Wrong(f"This cannot be done to {round.code}, which was {phase} at the time.")
    if data.get("advice") == "":
        round.unadvised.append((entry.kind, entry.at))
    return round


def _keep_close(round: Round, data: Data) -> None:
    same(f"The close of {round.code}", data["closes_at"], round.times.closes_at)


def _extended(ledger: Ledger, entry: Entry, data: Data) -> None:
    round = _begin(ledger, entry, data, Phase.SCHEDULED, Phase.OPEN, Phase.SUSPENDED)
    if data["closes_at"] <= max(round.times.closes_at, entry.at):
        raise Wrong(
            f"{round.code} is shortened: it was to close at {shown(round.times.closes_at)}, and"
            f" now closes at {shown(data['closes_at'])}."
        )
    require_business_day(ledger, data["closes_at"])
    round.times = replace(round.times, closes_at=data["closes_at"])


def _suspended(ledger: Ledger, entry: Entry, data: Data) -> None:
    round = _begin(ledger, entry, data, Phase.OPEN)
    _keep_close(round, data)
    round.times = replace(round.times, suspended_at=entry.at)


def _resumed(ledger: Ledger, entry: Entry, data: Data) -> None:
    round = _begin(ledger, entry, data, Phase.SUSPENDED)
    closes_at = timing.close_on_resuming(
        round.times.closes_at,
        timing.to_the_second(entry.at) + timedelta(seconds=1),
        timedelta(minutes=round.settings["resume_minutes"]),
    )
    round.suspensions.append((round.times.suspended_at or entry.at, entry.at))
    round.times = replace(round.times, closes_at=closes_at, suspended_at=None)
    _keep_close(round, data)
    require_business_day(ledger, closes_at)


def _closed_early(ledger: Ledger, entry: Entry, data: Data) -> None:
    round = _begin(ledger, entry, data, Phase.OPEN)
    if not ledger.bundle.is_drill:
        raise Wrong(f"{round.code} is closed early, which only a drill may be.")
    round.times = replace(round.times, closes_at=entry.at)
    _keep_close(round, data)


def _closed(ledger: Ledger, entry: Entry, data: Data) -> None:
    round = _begin(ledger, entry, data, Phase.CLOSED)
    if round.closed_at:
        raise Wrong(f"{round.code} is closed twice.")
    _keep_close(round, data)
    allowed = timedelta(seconds=round.settings["hold_after_seconds"])
    is_held = timing.noticed_too_late(round.times.closes_at, entry.at, allowed)
    same(f"Whether {round.code} is held", data["is_held"], is_held)
    round.closed_at = entry.at
    round.times = replace(round.times, held_at=entry.at if is_held else None)
    _take_bids(ledger, round, data["heads"])


def _released(ledger: Ledger, entry: Entry, data: Data) -> None:
    round = _begin(ledger, entry, data, Phase.HELD)
    _keep_close(round, data)
    round.times = replace(round.times, held_at=None)


def _cancelled(ledger: Ledger, entry: Entry, data: Data) -> None:
    plan = carry_out(ledger, entry, "cancel", fields(reason=TEXT), data["round"])
    round = _begin(ledger, entry, data, *set(Phase) - {Phase.TALLIED, Phase.CANCELLED})
    same("The reason for cancelling", data["reason"], plan["reason"])
    _keep_close(round, data)
    round.times = replace(round.times, cancelled_at=entry.at)
    _take_bids(ledger, round, data["heads"])


def _advised(ledger: Ledger, entry: Entry, data: Data) -> None:
    round, about = ledger.round(data["round"]), (f"round.{data['about']}", data["made_at"])
    if about not in round.unadvised:
        raise Wrong(f"No such change to {round.code} was waiting for its advice.")
    round.unadvised.remove(about)


def _take_bids(ledger: Ledger, round: Round, heads: Data) -> None:
    """Only now is it known for good when the round was open."""
    found = ledger.bundle.heads(round.code)
    for stream in sorted(heads.keys() | found.keys()):
        if heads.get(stream) != found.get(stream):
            raise Wrong(
                f"A submission has been dropped, added or changed since the close: {stream} ended"
                f" at {shown(heads.get(stream))}, and now ends at {shown(found.get(stream))}."
            )
        if round.code not in ledger.bundle.withheld and stream not in ledger.replayed:
            walk(ledger, stream, bids.KINDS)


KINDS = {
    "round.extended": Kind(fields(**_CHANGE), _extended),
    "round.suspended": Kind(fields(**_CHANGE), _suspended),
    "round.resumed": Kind(fields(**_CHANGE), _resumed),
    "round.closed_early": Kind(fields(**_CHANGE), _closed_early),
    "round.released": Kind(fields(**_CHANGE), _released),
    "round.cancelled": Kind(fields(**_CHANGE, heads=HEADS), _cancelled),
    "round.closed": Kind(fields(round=CODE, closes_at=INSTANT, is_held=FLAG, heads=HEADS), _closed),
    "advice.recorded": Kind(fields(round=CODE, about=CODE, made_at=INSTANT, advice=TEXT), _advised),
}
