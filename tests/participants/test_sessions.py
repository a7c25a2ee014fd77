import time

import pytest
from django.contrib.sessions.models import Session
from django.test import Client

from tests.participants.calling import is_signed_in, sign_in

POLL = {"HX-Request": "true"}


@pytest.fixture
def wait(monkeypatch, cast, client):
    """Minutes pass for a bidder who has just signed in."""
    sign_in(cast.bidder.email, client=client)

    def wait(minutes):
        later = time.time() + minutes * 60
        monkeypatch.setattr("time.time", lambda: later)

    return wait


def test_polling_does_not_keep_a_session_alive(story, cast, client, wait):
    status = f"{story.second_stage().get_absolute_url()}status/"
    wait(59)
    assert client.get(status, headers=POLL).status_code == 200
    wait(2)
    assert client.get(status, headers=POLL).status_code == 401
    assert client.get("/api/v1/me/").status_code == 401


def test_typing_on_the_desk_keeps_a_session_alive(story, cast, client, wait):
    preview = f"{story.second_stage().get_absolute_url()}preview/"
    wait(59)
    client.post(preview)
    wait(59)
    assert is_signed_in(client)


def test_busy_session_ends_after_twelve_hours(client, wait):
    for _ in range(14):
        wait(50)
        assert is_signed_in(client)
    wait(21)
    assert not is_signed_in(client)


def test_idle_session_hands_a_bid_back(client, wait):
    wait(61)
    page = client.post("/rounds/any/submit/", {"amount": "-98.765"})
    assert "You had been signed out" in page.text
    assert "-98.765" in page.text


def test_only_the_cookie_opens_a_session_and_only_until_signing_out(cast, client):
    def opens(key):
        return is_signed_in(Client(headers={"Cookie": f"sessionid={key}"}))

    cookie = sign_in(cast.bidder.email, client=client).cookies["sessionid"].value
    assert (opens(cookie), opens(Session.objects.get().session_key)) == (True, False)
    client.post("/sign-out/")
    assert not opens(cookie)
