"""Firms that are plainly examples, and people who are known only by their roles."""

from collections.abc import Iterable
from dataclasses import dataclass
from string import ascii_uppercase
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

from participants.models import Role
from sheets.export import to_csv

if TYPE_CHECKING:
    from django_stubs_ext import StrPromise

VISITORS_FIRM, RIVAL_FIRM = "0001", "0002"
FIRST_TO_FAIL, NEXT_TO_FAIL = "0011", "0012"
ROBOT_PREFIX = "robot-"


@dataclass(frozen=True)
class MadeUpFirm:
    number: int
    group: str | None = None

    @property
    def code(self) -> str:
        return f"{self.number:04}"

    @property
    def name(self) -> str:
        english, japanese = ("Bank", "銀行") if self.number % 3 == 0 else ("Securities", "証券")
        return f"Example {english} {_letters(self.number)} 見本{japanese}"

    @property
    def accounts(self) -> list[str]:
        return [f"{self.code}-{n}" for n in ((1, 2) if self.number % 4 == 1 else (1,))]

    @property
    def robot_email(self) -> str:
        return f"{ROBOT_PREFIX}{self.code}@example.test"


@dataclass(frozen=True)
class Persona:
    key: str
    name: str
    role: Role
    firm: str | None
    label: "StrPromise"
    about: "StrPromise"

    @property
    def email(self) -> str:
        return f"{self.key}@example.test"


BIDDER = Persona(
    "bidder",
    "Example Bidder",
    Role.BIDDER,
    VISITORS_FIRM,
    _("Bidder"),
    _("Bids for firm A, and sees only its bids and results."),
)
COLLEAGUE = Persona(
    "colleague",
    "Example Colleague",
    Role.BIDDER,
    VISITORS_FIRM,
    _("Colleague"),
    _("Works on the same bids from a second desk at firm A."),
)
RIVAL = Persona(
    "rival",
    "Example Rival",
    Role.BIDDER,
    RIVAL_FIRM,
    _("Rival bidder"),
    _("Bids for firm B, and sees nothing of firm A's."),
)
OBSERVER = Persona(
    "observer",
    "Example Observer",
    Role.OBSERVER,
    VISITORS_FIRM,
    _("Observer"),
    _("Reads firm A's bids and trades, but cannot bid."),
)
STAFF = Persona(
    "staff",
    "Example Staff",
    Role.STAFF,
    None,
    _("Staff"),
    _("Declares defaults and runs the rounds for the clearing house."),
)
APPROVER = Persona(
    "approver",
    "Example Approver",
    Role.STAFF,
    None,
    _("Second approver"),
    _("Approves or rejects what other staff propose."),
)
AUDITOR = Persona(
    "auditor",
    "Example Auditor",
    Role.AUDITOR,
    None,
    _("Auditor"),
    _("Reads every bid once its round is tallied, and changes nothing."),
)
ADMINISTRATOR = Persona(
    "administrator",
    "Example Administrator",
    Role.ADMINISTRATOR,
    None,
    _("Administrator"),
    _("Manages firms and people, and sees nothing of a default."),
)
PERSONAS = (BIDDER, COLLEAGUE, RIVAL, OBSERVER, STAFF, APPROVER, AUDITOR, ADMINISTRATOR)

# The first firm to fail has an affiliate, which is therefore not invited.
_GROUPS = {3: "EXAMPLE-EAST", 4: "EXAMPLE-EAST", 10: "EXAMPLE-WEST", 11: "EXAMPLE-WEST"}
DEMO_FIRMS = tuple(MadeUpFirm(number, _GROUPS.get(number)) for number in range(1, 13))


def participants_csv(firms: Iterable[MadeUpFirm]) -> str:
    return to_csv(
        ["participant", "name", "group", "account", "suspended"],
        [(it.code, it.name, it.group, account, "no") for it in firms for account in it.accounts],
    )


def _letters(number: int) -> str:
    """A to Z, then AA."""
    before, last = divmod(number - 1, len(ascii_uppercase))
    return (_letters(before) if before else "") + ascii_uppercase[last]
