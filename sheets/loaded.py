"""What loading a file did."""

from dataclasses import dataclass

from sheets.faults import Fault


@dataclass(frozen=True)
class Loaded:
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    notes: tuple[Fault, ...] = ()  # worth saying, but no reason to refuse the file
