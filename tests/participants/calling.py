"""Calling pages and the API as a person."""

from django.test import Client
from rest_framework.test import APIClient

from journal.models import Entry
from participants.services.tokens import issue_token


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
