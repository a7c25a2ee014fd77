"""One line of the tables in `expectations/`: a route, a method, and who is let in when.

    get("rounds/<code>/turnout/", HOUSE)
    post("rounds/<code>/change/<name>/", STAFF.when(OPEN), REASON, name="suspend")

A route is written as in its URL module, without converters. `Scene.named` fills in its parameters,
and a keyword overrides one. A body or a keyword may be a function of the scene.
"""

import re
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path

from django.urls import URLResolver, get_resolver

from tests.access.audience import Audience

API = "api/v1/"


@dataclass(frozen=True)
class Expectation:
    method: str
    route: str
    audience: Audience
    body: object
    stores: bool
    stage: int | None
    query: object
    parameters: dict


def expect(method, route, audience, body=None, *, stores=None, stage=None, query="", **parameters):
    """A write must store something for its audience, unless `stores` is false.

    A read of a round or a default is tried in both stages and a write in the second, unless
    `stage` names one.
    """
    stores = method != "GET" if stores is None else stores
    return Expectation(method, route, audience, body, stores, stage, query, parameters)


get, post, patch, delete = (partial(expect, each) for each in ("GET", "POST", "PATCH", "DELETE"))


def stated():
    """The `ROUTES` of every file in `expectations/`."""
    files = sorted(Path(__file__).with_name("expectations").glob("*.py"))
    modules = [import_module(f"tests.access.expectations.{file.stem}") for file in files]
    return [line for module in modules for line in module.ROUTES]


def known_routes(resolver=None, prefix=""):
    for each in (resolver or get_resolver()).url_patterns:
        route = prefix + re.sub(r"<\w+:", "<", str(each.pattern)).removeprefix("^")
        if isinstance(each, URLResolver):
            yield from known_routes(each, route)
        else:
            yield route
