"""The made-up firms' back offices, which keep their deposits a little above what is required."""

from collections.abc import Collection, Mapping
from datetime import datetime
from uuid import uuid4

from demo import loading
from margin import collateral
from margin.models import Pot, Purpose
from participants.models import Account, Firm
from sheets.export import to_csv

_SPARE_PERCENT = 2
_CASH_STEP = 1_000_000
_FACE_STEP = 50_000_000


def pledge_bonds(required: Mapping[Pot, int], issue: str, at: datetime) -> None:
    """About half of each account's margin."""
    faces = {pot: yen // 2 // _FACE_STEP * _FACE_STEP for pot, yen in required.items()}
    _deposit({pot: face for pot, face in faces.items() if face}, at, issue)


def top_up(required: Mapping[Pot, int], at: datetime, but: Collection[Pot] = ()) -> None:
    held = collateral.totals(collateral.holdings(None, at))
    wanted = {
        pot: yen * (100 + _SPARE_PERCENT) // 100 - held[pot]
        for pot, yen in required.items()
        if yen > held[pot] and pot not in but
    }
    _deposit({pot: -(-yen // _CASH_STEP) * _CASH_STEP for pot, yen in wanted.items()}, at)


def _deposit(amounts: Mapping[Pot, int], at: datetime, issue: str | None = None) -> None:
    if not amounts:
        return
    firms = dict(Firm.objects.values_list("pk", "code"))
    accounts: dict[int | None, str] = dict(Account.objects.values_list("pk", "code"))
    rows = [
        (
            f"EX-{uuid4().hex[:10]}",
            firms[pot.firm_id],
            accounts.get(pot.account_id),
            Purpose(pot.purpose).value,
            "deposit",
            issue,
            *((amount, None) if issue else (None, amount)),
            at,
        )
        for pot, amount in amounts.items()
    ]
    heading = ["reference", "participant", "account", "purpose", "direction"]
    table = to_csv([*heading, "issue", "face", "cash", "moved_at"], rows)
    loading.load_made_up("collateral", table)
