import pytest

from participants.models import Account, Firm
from participants.services import register
from sheets.faults import Refused
from sheets.loaded import Loaded

pytestmark = pytest.mark.django_db

HEADING = "participant,name,group,account,suspended\n"
USUAL = "0012,Alpha,G,A-OWN,\n0012,Alpha,,A-CLIENT,\n0034,Beta,G,,yes\n"


def load(rows):
    return register.load((HEADING + rows).encode())


def stored():
    return {
        firm.code: (
            firm.name,
            firm.group and firm.group.code,
            [account.code for account in firm.accounts.all()],
            firm.is_suspended,
        )
        for firm in Firm.objects.all()
    }


def test_rows_make_firms_groups_and_accounts_in_order():
    assert load(USUAL) == Loaded(added=2)
    assert stored() == {
        "0012": ("Alpha", "G", ["A-OWN", "A-CLIENT"], False),
        "0034": ("Beta", "G", ["0034"], True),
    }


def test_loading_twice_changes_nothing_even_without_the_leading_zeros():
    load(USUAL)
    assert load(USUAL) == load(USUAL.replace("00", "")) == Loaded(unchanged=2)


def test_windows_characters_load_intact():
    register.load("参加者,名称\r\n0012,髙﨑①㈱Ⅲ\r\n".encode("cp932"))
    assert Firm.objects.get().name == "髙﨑①㈱Ⅲ"


def test_name_in_another_code_page_is_refused_and_not_garbled():
    with pytest.raises(Refused, match="private_character"):
        register.load("participant,name\n0012,髙﨑証券\n".encode("gbk"))


def test_empty_cells_neither_lift_a_suspension_nor_part_affiliates():
    load(USUAL)
    loaded = load("0034,Beta Bank,,,\n")
    assert stored()["0034"] == ("Beta Bank", "G", ["0034"], True)
    assert (loaded.changed, [note.code for note in loaded.notes]) == (1, ["group_kept"])


def test_file_can_reinstate_regroup_and_add_an_account():
    load(USUAL)
    assert load("0034,Beta,H,B-2,no\n") == Loaded(changed=1)
    assert stored()["0034"] == ("Beta", "H", ["0034", "B-2"], False)


def test_rename_through_a_shortened_code_is_pointed_out():
    load(USUAL)
    assert [note.code for note in load("12,Gamma,G,,\n").notes] == ["code_completed"]


def test_two_spellings_in_one_file_are_one_firm():
    load("12,Alpha,,A-1,\n0012,Alpha,,A-2,\n")
    assert stored() == {"0012": ("Alpha", None, ["A-1", "A-2"], False)}


@pytest.mark.parametrize(
    ("row", "column", "code"),
    [
        ("0056,Delta,,C-2,", "name", "contradiction"),
        ("0056,Gamma,H,C-2,", "group", "contradiction"),
        ("0078,Delta,,C-1,", "account", "account_taken"),
        ("0078,Delta,,A-OWN,", "account", "account_taken"),
        ("A-OWN,Delta,,,", "account", "account_taken"),
        ("0078,Delta,,,perhaps", "suspended", "not_a_choice"),
        ("12,Alpha,,,", "participant", "ambiguous_code"),
    ],
)
def test_bad_row_is_named_and_nothing_is_stored(row, column, code):
    load(USUAL)
    Account.objects.create(firm=Firm.objects.create(code="012", name="Lookalike"), code="L")
    before = stored()
    with pytest.raises(Refused) as refusal:
        load(f"0056,Gamma,G,C-1,\n{row}\n")
    assert [(each.row, each.column, each.code) for each in refusal.value.faults] == [
        (3, column, code)
    ]
    assert stored() == before
