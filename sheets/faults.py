"""What is wrong with an input and where, in a form that every door can word in any language."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self


@dataclass(frozen=True)
class Fault:
    code: str
    template: str
    params: Mapping[str, object]
    field: str | None = None
    lot: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None  # the field's heading, as the file spells it

    def at(self, **place: Any) -> Self:
        return replace(self, **place)


def fault(
    code: str,
    template: str,
    /,
    *,
    field: str | None = None,
    lot: str | None = None,
    **params: object,
) -> Fault:
    """A fault with a stable `code`. The template is English, and its own translation key."""
    return Fault(code, template, params, field=field, lot=lot)


class Refused(Exception):
    """The input was refused whole, and nothing was stored."""

    def __init__(self, *faults: Fault) -> None:
        # Only codes go in the exception's text: the faults may quote a sealed amount.
        super().__init__(", ".join(sorted({each.code for each in faults})))
        self.faults = faults

    @classmethod
    def because(cls, code: str, template: str, /, **details: Any) -> Self:
        return cls(fault(code, template, **details))

    @property
    def codes(self) -> list[str]:
        return [each.code for each in self.faults]


class Conflict(Refused):
    """The input is well formed, but time or someone else has moved things on."""


class Forbidden(Refused):
    """This person may not do this."""


def refuse_any(faults: Iterable[Fault]) -> None:
    if found := list(faults):
        raise Refused(*found)
