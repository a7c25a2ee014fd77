"""Invitations, resets and the first administrator."""

import re
import time
from contextlib import nullcontext
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db.models import F
from django.test import Client

from journal.models import Entry
from participants.models import Notice, PasswordLink, Person, ResetRequest
from participants.services import first_administrator, own_account, people
from participants.tasks import send_mail
from tests.cast import PASSWORD
from tests.participants.calling import (
    SECRET,
    TWICE,
    browser,
    enrol,
    is_signed_in,
    last_entry,
    program,
    sign_in,
)

NEW = {"email": "new@example.test", "name": "New", "role": "staff", "language": "en"}


@pytest.fixture
def mailed(settings, mailoutbox):
    """Runs the worker's task, and gives the links that it has sent so far."""
    settings.SENDS_EMAIL = True

    def mailed():
        send_mail()
        return [url for each in mailoutbox for url in re.findall(r"http\S+key=\S+", each.body)]

    return mailed


def forgot(email):
    return Client().post("/forgotten/", {"email": email}, follow=True)


def test_invitation_leads_through_a_password_and_an_authenticator_once(cast, client, mailed):
    browser(cast.administrator).post("/people/new/", NEW)
    [link] = mailed()
    assert client.get(link).status_code == 200
    assert client.post(link, TWICE | {"password_again": "other"}).status_code == 400
    assert client.post(link, dict.fromkeys(TWICE, "zq short")).status_code == 400
    assert client.post(link, TWICE).url == "/enrol/"
    assert not is_signed_in(client)
    enrol(client)
    assert is_signed_in(client)
    assert Client().post(link, TWICE).status_code == 403


def test_mailed_link_is_nowhere_but_in_the_mail(cast, mailed):
    answer = program(cast.administrator).post("/api/v1/people/", NEW).json()
    page = browser(cast.administrator).post(f"/people/{cast.bidder.id}/invite/", follow=True)
    cast.bidder.refresh_from_db()
    seen = [answer, page.text, browser(cast.bidder).get("/notices/").text]
    seen += [[*model.objects.values()] for model in (Notice, Entry, PasswordLink)]
    signatures = [link.rpartition(".")[2] for link in mailed()]
    assert len(signatures) == 2
    assert not [each for each in signatures if each in str(seen)]


def test_administrator_is_shown_the_link_where_no_mail_is_sent(cast, client):
    link = program(cast.administrator).post("/api/v1/people/", NEW).json()["link"]
    assert client.get(link).status_code == 200
    page = browser(cast.administrator).post(f"/people/{cast.bidder.id}/invite/")
    assert cast.bidder.password_links.get().url in page.text
    assert "This server sends no e-mail" in forgot(cast.bidder.email).text


@pytest.mark.parametrize(
    "end",
    [
        lambda by, person: people.invite_again(by=by, person=person),
        lambda by, person: people.deactivate(by=by, person=person),
        lambda by, person: people.reset_second_factor(by=by, person=person),
        lambda by, person: people.change_person(by=by, person=person, email="moved@example.test"),
        lambda by, person: own_account.change_password(
            by=person, current_password=PASSWORD, password=SECRET
        ),
        lambda *_: PasswordLink.objects.update(expires_at=F("expires_at") - timedelta(hours=1)),
    ],
    ids=["invited again", "deactivated", "factor reset", "new address", "new password", "expired"],
)
def test_link_ends_with_any_change_of_access(cast, client, mailed, end):
    forgot(cast.bidder.email)
    [link] = mailed()
    end(cast.administrator, cast.bidder)
    assert client.post(link, TWICE).status_code == 403


@pytest.mark.parametrize("key", ["", "%00", "{nonce}", "{nonce}.AAAA", "鍵.鍵"])
def test_link_with_a_wrong_key_is_refused(cast, client, key):
    nonce = people.invite_again(by=cast.administrator, person=cast.bidder).nonce
    assert client.get(f"/choose-password/?key={key.format(nonce=nonce)}").status_code == 403


def test_reset_answers_alike_for_any_address_and_mails_once(cast, mailed):
    pages = [forgot(email) for email in ("BIDDER@example.test", "nobody@example.test")]
    known, unknown = ([str(each) for each in page.context["messages"]] for page in pages)
    assert known == unknown != []
    assert len(mailed()) == 1
    forgot(cast.bidder.email)
    assert len(mailed()) == 1
    assert not ResetRequest.objects.exists()


def test_reset_ends_sessions_and_still_takes_the_second_factor(cast, client, mailed):
    session = browser(cast.bidder)
    forgot(cast.bidder.email)
    [link] = mailed()
    assert is_signed_in(session)
    assert client.post(link, TWICE).url == "/sign-in/"
    assert (is_signed_in(session), is_signed_in(client)) == (False, False)
    assert sign_in(cast.bidder.email, SECRET, code="").status_code == 200
    assert sign_in(cast.bidder.email, SECRET).url == "/"


def test_reset_lifts_no_lockout(cast, client, mailed):
    for _ in range(5):
        sign_in(cast.bidder.email, code="")
    forgot(cast.bidder.email)
    client.post(mailed()[0], TWICE)
    assert sign_in(cast.bidder.email, SECRET).status_code == 429


def test_mailbox_alone_cannot_take_an_account_with_no_second_factor(cast, mailed):
    people.reset_second_factor(by=cast.administrator, person=cast.bidder)
    forgot(cast.bidder.email)
    assert mailed() == []


def test_set_up_link_makes_one_administrator(db, client):
    link, typed = first_administrator.link(), TWICE | {"name": "First", "email": "a@example.test"}
    assert client.post("/set-up/?key=first", typed).status_code == 403
    assert client.post(link, typed | dict.fromkeys(TWICE, "zq short")).status_code == 400
    assert client.post(link, typed).url == "/enrol/"
    enrol(client)
    assert client.get("/people/new/").status_code == 200
    assert Client().post(link, typed | {"email": "b@example.test"}).status_code == 403
    assert Person.objects.get().role == "administrator"


def test_set_up_link_expires(db, client, monkeypatch):
    link, later = first_administrator.link(), time.time() + 25 * 3600
    monkeypatch.setattr("time.time", lambda: later)
    assert client.get(link).status_code == 403


@pytest.mark.parametrize(
    ("command", "arguments"),
    [
        ("add_person", ["New@example.test", "--name=New", "--role=bidder", "--firm=12"]),
        ("reset_person", ["administrator@example.test"]),
    ],
)
def test_command_prints_a_link(cast, client, monkeypatch, capsys, command, arguments):
    monkeypatch.setattr(f"config.management.commands.{command}.database_of", nullcontext)
    call_command(command, *arguments)
    assert last_entry().actor == "command line"
    assert client.post(capsys.readouterr().out.strip(), TWICE).url == "/enrol/"
