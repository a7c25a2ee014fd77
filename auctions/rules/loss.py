"""What closing out a default has cost the house."""

from collections.abc import Iterable
from dataclasses import dataclass

from bonds.rules.money import share


@dataclass(frozen=True)
class ClosedOut:
    """How far one line has been closed out. Face is unsigned, and cash is what the house pays."""

    line: str
    face: int
    defaulters_cash_yen: int
    traded_face: int = 0
    traded_yen: int = 0
    fair_yen: int | None = None  # of the open face, if it has a price

    @property
    def open_face(self) -> int:
        return self.face - self.traded_face

    @property
    def is_unpriced(self) -> bool:
        return bool(self.open_face) and self.fair_yen is None

    @property
    def open_yen(self) -> int:
        """Open face with no price stands at the defaulter's own terms, so that it adds nothing.

        At zero, the whole of the defaulter's cash for it would show as a loss or a gain.
        """
        if self.is_unpriced:
            return share(self.defaulters_cash_yen, [self.open_face, self.traded_face])[0]
        return self.fair_yen or 0

    @property
    def loss_yen(self) -> int:
        return self.traded_yen + self.open_yen - self.defaulters_cash_yen


@dataclass(frozen=True)
class Loss:
    traded_yen: int  # what the house pays on the close-out trades
    open_yen: int  # what it would pay for the open face
    defaulters_cash_yen: int  # what it would have paid the defaulter
    costs_yen: int
    hedge_gain_yen: int
    open_face: int
    unpriced: tuple[str, ...]  # lines whose open face is left out

    @property
    def total_yen(self) -> int:
        """Negative is a gain."""
        paid_yen = self.traded_yen + self.open_yen + self.costs_yen
        return paid_yen - self.defaulters_cash_yen - self.hedge_gain_yen

    @property
    def is_estimate(self) -> bool:
        return bool(self.open_face)


def add_up(lines: Iterable[ClosedOut], *, costs_yen: int, hedge_gain_yen: int) -> Loss:
    """Every line counts, those with cash but no face too."""
    lines = list(lines)
    return Loss(
        traded_yen=sum(line.traded_yen for line in lines),
        open_yen=sum(line.open_yen for line in lines),
        defaulters_cash_yen=sum(line.defaulters_cash_yen for line in lines),
        costs_yen=costs_yen,
        hedge_gain_yen=hedge_gain_yen,
        open_face=sum(line.open_face for line in lines),
        unpriced=tuple(line.line for line in lines if line.is_unpriced),
    )
