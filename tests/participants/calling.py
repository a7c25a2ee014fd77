"""Calling pages and the API as a person."""

from base64 import b32decode

from django.test import Client
from django_otp.oath import totp
from rest_framework.test import APIClient

from journal.models import Entry
from participants.models import Person, plain_email
from participants.services.tokens import issue_token
from tests.cast import PASSWORD, code_of

SECRET = "four unrelated plain words"
TWICE = {"password": SECRET, "password_again": SECRET}


def browser(person):
    client = Client()
    client.force_login(person)
    return client


def program(person):
    return holding(issue_token(by=person, name="Tests"))


def holding(token):
    client = APIClient(HTTP_AUTHORIZATION=f"Token {token}")
    client.default_format = "json"
    return client


def errors(answer):
    return [(each.get("field"), each["code"]) for each in answer.json()["errors"]]


def last_entry():
    return Entry.objects.filter(stream="house").latest("position")


def own_entries(person):
    return list(
        Entry.objects.filter(stream=f"person/{person.id}")
        .order_by("position")
        .values_list("kind", flat=True)
    )


def sign_in(email, password=PASSWORD, client=None, **data):
    """With the right code, unless one is given."""
    if "code" not in data:
        person = Person.objects.filter(email=plain_email(email)).first()
        data["code"] = code_of(person) if person else "123456"
    return (client or Client()).post("/sign-in/", {"username": email, "password": password, **data})


def is_signed_in(client):
    return client.get("/account/").status_code == 200


def shown_by_app(key, steps_ahead=0):
    """What an authenticator shows once the page's key is typed into it."""
    return f"{totp(b32decode(key.replace(' ', '')), drift=steps_ahead):06}"


def enrol(client):
    """Returns the key and the recovery codes."""
    key = client.get("/enrol/").context["key"]
    return key, client.post("/enrol/", {"code": shown_by_app(key)}).context["codes"]
