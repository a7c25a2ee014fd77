"""The files that a drill leaves behind, all read back from what the database stored."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import cast

from auctions import books, exports, files
from auctions.bundles.making import make_bundle
from auctions.loss.running import Running
from auctions.models import Award, Round
from auctions.offer import lots_of
from auctions.rules import allocation
from journal import keys
from participants.models import Person
from sheets.export import to_csv
from sheets.faults import Refused


@dataclass(frozen=True)
class Outcome:
    round: Round  # the second stage
    read_by: Person
    close_to_trades_seconds: float


def prepare(directory: Path) -> None:
    """Find out before the drill, and not after it, that its results could not be kept."""
    with _writing_in(directory):
        directory.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=directory).close()


def write(outcome: Outcome, directory: Path) -> list[Path]:
    round = outcome.round
    lots, standing = lots_of(round), books.second_stage_books(books.counted(round))
    trades = exports.instructions(outcome.read_by, round.default, round)
    contents = {
        "lots.csv": files.lots_csv(lot.terms for lot in lots.values()),
        "bids.csv": files.bids_csv({code: standing.get(code, {}) for code in lots}),
        "awards.csv": files.awards_csv(_awards(round)),
        "trades.csv": to_csv([column.name for column in trades.columns], trades.rows),
        "audit.json": make_bundle(by=outcome.read_by, default=round.default).decode(),
        "public-key.pem": keys.public_keys_pem().decode(),
        "summary.json": json.dumps(_summary(outcome), indent=2) + "\n",
    }
    with _writing_in(directory):
        for name, text in contents.items():
            (directory / name).write_bytes(text.encode())
    return [directory / name for name in contents]


def _awards(round: Round) -> Iterator[allocation.Award]:
    for won in Award.objects.filter(lot__round=round).select_related("lot", "firm"):
        amount = cast(Decimal, won.amount_per_100)  # only a first-stage award has none
        yield allocation.Award(won.lot.code, won.firm.code, amount, won.face)


def _summary(outcome: Outcome) -> dict[str, object]:
    round, running = outcome.round, Running(outcome.round.default)
    return {
        "round": round.code,
        "firms": round.invitations.count(),
        "lots": round.lots.count(),
        "close_to_trades_seconds": outcome.close_to_trades_seconds,
        "commitment": round.commitment,
        "secret": round.secret,
        "seed": round.tally.seed,
        "digests": round.tally.digests,
        "loss": running.loss.total_yen,
        "open_face": running.loss.open_face,
        "waterfall": [
            {"tier": str(each.tier), "amount": each.amount_yen} for each in running.sharing.tiers
        ],
        "to_estate": running.sharing.to_estate_yen,
    }


@contextmanager
def _writing_in(directory: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Refused.because(
            "out_unusable",
            "The results cannot be written in %(path)s: %(reason)s.",
            path=directory,
            reason=error.strerror,
        ) from error
