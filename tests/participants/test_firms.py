import pytest

from participants.models import Firm
from participants.services import firms
from sheets.faults import Conflict, Forbidden
from tests.cast import make_firm
from tests.participants.calling import browser, errors, last_entry, program


def accounts(firm):
    return [account.code for account in firm.accounts.all()]


def test_new_firm_has_an_account_and_a_journal_entry(cast):
    typed = {"code": "００７７", "name": "髙﨑証券", "group": "failing"}
    page = browser(cast.staff).post("/firms/new/", typed, follow=True)
    assert accounts(Firm.objects.get(code="0077")) == ["0077"]
    assert list(page.context["affiliates"]) == [cast.failing_firm, cast.affiliate_firm]
    entry = last_entry()
    assert (entry.kind, entry.actor) == ("firm.added", cast.staff.email)
    assert entry.data == {"firm": "0077", "account": "0077", "name": "髙﨑証券", "group": "FAILING"}


@pytest.mark.parametrize(
    ("typed", "field"), [({"code": "12"}, "code"), ({"code": "7", "account": "0012-1"}, "account")]
)
def test_code_that_could_be_taken_for_another_is_refused(cast, typed, field):
    page = browser(cast.staff).post("/firms/new/", {"name": "New", "group": "NEW", **typed})
    assert list(page.context["form"].errors) == [field]
    assert Firm.objects.count() == 5


def test_firm_is_renamed_and_leaves_its_group(cast):
    browser(cast.administrator).post(f"/firms/{cast.affiliate_firm.id}/change/", {"name": "Sold"})
    assert last_entry().data["changes"] == {
        "name": {"from": "Firm 0099", "to": "Sold"},
        "group": {"from": "FAILING", "to": None},
    }


def test_suspension_needs_a_reason_and_can_be_ended(cast):
    staff, url = browser(cast.staff), f"/firms/{cast.firm.id}/"
    assert staff.post(url + "suspend/", {"reason": " "}).status_code == 400
    assert "Reinstate" in staff.post(url + "suspend/", {"reason": "Late"}, follow=True).text
    assert "already suspended" in staff.post(url + "suspend/", {"reason": "Late"}).text
    staff.post(url + "reinstate/", {"reason": "Paid"})
    assert not Firm.objects.filter(is_suspended=True).exists()
    assert last_entry().data == {"firm": "0012", "reason": "Paid"}


def test_firm_keeps_at_least_one_account(cast):
    staff, url = browser(cast.staff), f"/firms/{cast.firm.id}/accounts/"
    staff.post(url, {"account": "second"})
    staff.post(url + "remove/", {"account": "0012-1"})
    assert staff.post(url + "remove/", {"account": "SECOND"}).status_code == 409
    assert accounts(cast.firm) == ["SECOND"]


def test_account_that_has_held_an_obligation_stays(cast, story):
    firms.add_account(by=cast.staff, firm=cast.failing_firm, account="SECOND")
    with pytest.raises(Conflict, match="account_in_use"):
        firms.remove_account(by=cast.staff, firm=cast.failing_firm, account="0098-1")


def test_auditors_read_and_firms_see_nothing(cast):
    for path in ("/firms/", f"/firms/{cast.firm.id}/", "/api/v1/firms/", "/api/v1/groups/"):
        assert browser(cast.auditor).get(path).status_code == 200
        assert browser(cast.bidder).get(path).status_code == 403
    with pytest.raises(Forbidden):
        firms.change_firm(by=cast.auditor, firm=cast.firm, name="Changed")


def test_api_does_all_that_the_pages_do(cast):
    api, url = program(cast.staff), "/api/v1/firms/A/7/"
    assert errors(api.post("/api/v1/firms/", {"code": "A/7"})) == [("name", "missing")]
    assert api.post("/api/v1/firms/", {"code": "A/7", "name": "N", "group": "G"}).status_code == 201
    api.patch(url, {"name": "Renamed"})
    api.post(url + "accounts/", {"account": "A/7/2"})
    assert api.delete(url + "accounts/A/7/").status_code == 204
    api.post(url + "suspend/", {"reason": "Late"})
    assert api.get(url).json() == {
        "code": "A/7",
        "name": "Renamed",
        "group": "G",
        "accounts": ["A/7/2"],
        "is_suspended": True,
    }
    assert api.post(url + "reinstate/", {"reason": "Paid"}).json()["is_suspended"] is False
    assert api.patch(url, {"group": None}).json()["group"] is None
    assert api.get("/api/v1/groups/").json()["results"] == [
        {"code": "FAILING", "firms": ["0098", "0099"]}
    ]
    assert api.get("/api/v1/firms/12/").json()["code"] == "0012"
    assert api.get("/api/v1/firms/13/").status_code == 404


@pytest.mark.parametrize("path", ["/firms/", "/api/v1/firms/", "/people/", "/api/v1/people/"])
def test_lists_take_a_fixed_number_of_queries(cast, path, django_assert_max_num_queries):
    for number in range(20):
        make_firm(f"F{number}", group=cast.failing_firm.group)
    staff = browser(cast.staff)
    staff.get(path)  # the first request also stamps the session
    with django_assert_max_num_queries(8):
        assert staff.get(path).status_code == 200
