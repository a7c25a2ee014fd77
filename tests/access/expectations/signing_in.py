"""Signing in, and the pages that a one-time link or a half-done sign-in opens."""

from django_otp.oath import totp

from participants import codes
from participants.services import first_administrator
from tests.access.audience import ANYONE, NOBODY, SIGNED_IN
from tests.access.expectation import get, post
from tests.access.expectations.own_account import TWICE
from tests.cast import PASSWORD


def own_proof(scene):
    return proof(scene, scene.reader) | {"recovery_codes": ""}


def proof(scene, person=None):
    person = person or scene.cast.bidder
    code = totp(codes.shared_key(person, person.second_factor_salt))
    return {"username": person.email, "password": PASSWORD, "code": f"{code:06}"}


def invitation(scene):
    return f"key={scene.invitation.key}"


def first_administrators_key(scene):
    return first_administrator.link().partition("?")[2]


ROUTES = [
    get("sign-in/", ANYONE),
    post("sign-in/", ANYONE, proof),
    post("sign-out/", SIGNED_IN, stores=False),
    get("account/second-factor/", SIGNED_IN),
    post("account/second-factor/", SIGNED_IN, own_proof),
    get("forgotten/", ANYONE),
    post("forgotten/", ANYONE, {"email": "rival@example.test"}, stores=False),
    get("choose-password/", ANYONE, query=invitation),
    post("choose-password/", ANYONE, TWICE, query=invitation),
    post("choose-password/", NOBODY, TWICE, query="key=guessed"),
    # Nobody has begun to enrol, and there is an administrator already.
    get("enrol/", NOBODY),
    post("enrol/", NOBODY, {"code": "123456"}),
    get("set-up/", NOBODY, query=first_administrators_key),
    post(
        "set-up/",
        NOBODY,
        TWICE | {"name": "A", "email": "a@example.test"},
        query=first_administrators_key,
    ),
]
