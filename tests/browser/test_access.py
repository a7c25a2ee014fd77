import pytest
from playwright.sync_api import expect

from participants.services import first_administrator
from tests.cast import PASSWORD
from tests.participants.calling import shown_by_app


def choose_password(visitor):
    visitor.fill("New password", PASSWORD)
    visitor.fill("The same password again", PASSWORD)


@pytest.mark.long
def test_first_administrator_sets_up_invites_and_comes_back_with_a_recovery_code(visit):
    first = visit(None, signed_in=False).go(first_administrator.link())
    first.fill("Name", "First")
    first.fill("E-mail address", "first@example.test")
    choose_password(first)
    first.press("Make the administrator")
    first.check_page("enrol")
    first.fill("Code from your authenticator", shown_by_app(first.page.inner_text("#key")))
    first.press("Finish setting up")
    first.check_page("recovery-codes")
    recovery_code = first.page.locator("#recovery-codes li").first.inner_text()
    first.press("I have kept them")

    first.go("/people/new/").fill("Name", "Second")
    first.fill("E-mail address", "second@example.test")
    first.page.select_option("[name=role]", "staff")
    first.press("Add the person")
    first.check_page("invited")
    link = first.page.inner_text("#link")
    first.press("Sign out")
    first.fill("E-mail address", "first@example.test")
    first.fill("Password", PASSWORD)
    first.fill("Code from your authenticator", recovery_code)
    first.press("Sign in")
    first.go("/account/").sees_text("Recovery codes left: 9.")

    choose_password(first.go(link))
    first.press("Set the password")
    first.sees("Set up your authenticator")


@pytest.mark.long
def test_api_docs_work_under_the_content_security_policy(visit):
    page = visit(None, signed_in=False).go("/api/v1/docs/").page
    page.locator(".opblock-tag[data-tag=Bidding]").click()
    page.locator(".opblock-summary-control", has_text="public-keys").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("200")
