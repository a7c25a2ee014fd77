"""How a trade settles."""

from dataclasses import dataclass

from bonds.rules.money import share

LARGEST_INSTRUCTION_FACE = 5_000_000_000


@dataclass(frozen=True, slots=True)
class Instruction:
    face: int
    cash_yen: int


def instructions(face: int, cash_yen: int) -> list[Instruction]:
    """Full instructions first, then the rest. The trade's cash is shared among them by face."""
    full, rest = divmod(face, LARGEST_INSTRUCTION_FACE)
    faces = [LARGEST_INSTRUCTION_FACE] * full + ([rest] if rest else [])
    return [Instruction(*each) for each in zip(faces, share(cash_yen, faces), strict=True)]
