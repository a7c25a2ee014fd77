"""Finds firms and accounts by code, even after a spreadsheet has dropped the leading zeros."""

from participants.models import Account, Firm
from sheets.faults import Refused
from sheets.text import Codes, parse_code


def find_firm(code: str, *, field: str = "firm") -> Firm:
    codes = Codes(Firm.objects.values_list("code", flat=True))
    return Firm.objects.get(code=_firm_code(codes, code, field))


def lookup(codes: Codes, typed: str, *, field: str) -> str | None:
    try:
        return codes.find(parse_code(typed))
    except Refused as refusal:
        raise Refused(refusal.faults[0].at(field=field)) from None


class AccountNames:
    """Every account, read once, so that a long file costs one query."""

    def __init__(self) -> None:
        accounts = list(Account.objects.select_related("firm"))
        self._accounts = {account.code: account for account in accounts}
        self._firsts = {account.firm.code: account for account in reversed(accounts)}
        self._account_codes, self._firm_codes = Codes(self._accounts), Codes(self._firsts)

    def find(self, participant: str | None, account: str | None) -> Account:
        """The account named, or else the participant's first."""
        firm = participant and _firm_code(self._firm_codes, participant, "participant")
        if account is None:
            if not firm:
                raise Refused.because(
                    "missing", "Give an account or a participant.", field="account"
                )
            return self._firsts[firm]
        if (code := lookup(self._account_codes, account, field="account")) is None:
            raise Refused.because(
                "unknown_account",
                "There is no account %(account)s. Check the code, or load the participants first.",
                field="account",
                account=account,
            )
        found = self._accounts[code]
        if firm and found.firm.code != firm:
            raise Refused.because(
                "account_of_another",
                "Account %(account)s belongs to %(owner)s, not to %(firm)s. Check both codes.",
                field="account",
                account=code,
                owner=found.firm.code,
                firm=firm,
            )
        return found


def _firm_code(codes: Codes, typed: str, field: str) -> str:
    if code := lookup(codes, typed, field=field):
        return code
    raise Refused.because(
        "unknown_participant",
        "There is no participant %(code)s. Check the code, or load the participants first.",
        field=field,
        code=typed,
    )
