"""What everyone has for themselves: a password, tokens and notices."""

from tests.access.audience import BIDDER, SIGNED_IN
from tests.access.expectation import API, delete, get, patch, post
from tests.cast import PASSWORD as CURRENT_PASSWORD

PASSWORD = {"password": "four quite unrelated words"}
TWICE = PASSWORD | {"password_again": PASSWORD["password"]}
CURRENT = {"current_password": CURRENT_PASSWORD}


def bidders_token(scene):
    return scene.token_ids["bidder"]


ROUTES = [
    get("", SIGNED_IN),
    get("account/", SIGNED_IN),
    post("account/password/", SIGNED_IN, CURRENT | TWICE),
    post("account/tokens/", SIGNED_IN, {"name": "A robot", "days": 1}),
    post("account/tokens/<token_id>/revoke/", BIDDER, token_id=bidders_token),
    get("notices/", SIGNED_IN),
    post("notices/read/", SIGNED_IN, stores=False),  # some have none
    get(API + "me/", SIGNED_IN),
    patch(API + "me/", SIGNED_IN, {"language": "ja"}),
    post(API + "me/password/", SIGNED_IN, CURRENT | PASSWORD),
    get(API + "me/tokens/", SIGNED_IN),
    post(API + "me/tokens/", SIGNED_IN, {"name": "A robot"}),
    delete(API + "me/tokens/<number>/", BIDDER, number=bidders_token),
    get(API + "notices/", SIGNED_IN),
    post(API + "notices/read/", SIGNED_IN, stores=False),
]
