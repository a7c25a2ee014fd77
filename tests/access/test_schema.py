"""schemathesis against the published schema, as a bidder and as staff, on real data.

NYUSATSU_FUZZ_EXAMPLES=50 makes it a long run, with fresh randomness and random paths too.
"""

import os
import re
from contextlib import suppress

import pytest
import schemathesis
from django.http import HttpResponse, JsonResponse
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from auctions.api.rounds import OneRound
from auctions.models import Stage
from tests.access.audience import OPEN, TALLIED
from tests.access.expectation import stated
from tests.access.rollback import Rollback
from tests.access.walk import Browser

LONG_RUN = int(os.environ.get("NYUSATSU_FUZZ_EXAMPLES", 0))
CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]


def application(environ, start_response):
    """Django's own WSGI handler would close the connection that holds the test's data."""
    response = Browser.handler(environ)
    start_response(f"{response.status_code} {response.reason_phrase}", list(response.items()))
    return [response.getvalue()]


@pytest.fixture
def operations():
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", application)
    return [each.ok() for each in schema.get_all_operations()]


def line_for(operation):
    route = re.sub(r"{(\w+)}", r"<\1>", operation.path.removeprefix("/"))
    wanted = (operation.method.upper(), route)
    return [line for line in stated() if (line.method, line.route) == wanted][-1]


def generated(operation, scene):
    """Cases that fit the schema and cases that break it, most of them aimed at real objects."""
    line, cases = line_for(operation), []
    real, good = scene.parameters_of(line, line.stage or Stage.SECOND), scene.given(line.body)

    def collect(strategy, count):
        @settings(
            max_examples=count,
            derandomize=not LONG_RUN,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(strategy)
        def keep(case):
            cases.append(case)

        keep()

    def within_a_good_body(drawn):
        """Random bodies stop at the first check, so one random field goes into a good one."""
        case, index = drawn
        fields = list(case.body.items()) if isinstance(case.body, dict) else []
        case.body = good | dict(fields[index % len(fields) :][:1] if fields else [])
        return case

    fitting = operation.as_strategy(path_parameters=real)
    is_mixed = good and operation.body[0].media_type == "application/json"
    if LONG_RUN or not is_mixed:
        collect(fitting, LONG_RUN or 2)
    if is_mixed:
        cases.append(operation.Case(path_parameters=real, body=good, media_type="application/json"))
        collect(st.tuples(fitting, st.integers(0, 20)).map(within_a_good_body), LONG_RUN or 2)
    if operation.body or (LONG_RUN and operation.query):
        with suppress(Unsatisfiable):
            collect(
                operation.as_strategy(GenerationMode.NEGATIVE, path_parameters=real), LONG_RUN or 2
            )
    if real and LONG_RUN:
        collect(operation.as_strategy(), LONG_RUN)
    return cases


def departures(cases, scene):
    rollback, found, answered = Rollback(), {}, set()
    for case in cases:
        for reader in ("bidder", "staff"):
            with rollback.afterwards():
                response = case.call(headers={"Authorization": f"Token {scene.tokens[reader]}"})
            if response.status_code < 300:
                answered.add(case.operation.label)
            try:
                case.validate_response(response, checks=CHECKS)
            except FailureGroup as failures:
                for each in failures.exceptions:
                    found[f"{case.operation.label}: {each.title}"] = (
                        f"as {reader}, {case.path_parameters} {case.query} {case.body!r:.500}"
                        f"\n{each.message:.500}"
                    )
    return found, answered


@pytest.mark.long
def test_no_answer_is_a_server_error_or_departs_from_the_schema(scene, operations):
    cases = [case for operation in operations for case in generated(operation, scene)]

    found, answered = departures(cases, scene)
    scene.move_to(TALLIED)
    of_auctions = [case for case in cases if re.search("rounds|defaults", case.path)]
    found_later, answered_later = departures(of_auctions, scene)

    found |= found_later
    assert not found, "\n\n".join(f"{title} {detail}" for title, detail in found.items())
    # A run that met only refusals would prove little.
    readable = {
        operation.label
        for operation in operations
        if operation.method == "get"
        and line_for(operation).audience.when(OPEN, TALLIED).readers & {"bidder", "staff"}
    }
    assert readable | {"POST /api/v1/rounds/{code}/submissions/"} <= answered | answered_later


@pytest.mark.long
def test_each_kind_of_departure_is_noticed(scene, operations, monkeypatch):
    label = "GET /api/v1/rounds/{code}/"
    cases = generated(next(each for each in operations if each.label == label), scene)[:1]
    answers = {
        "Server error": JsonResponse({}, status=500),
        "Undocumented status code": JsonResponse({}, status=418),
        "Response violates schema": JsonResponse({"code": 1}),
        "Undocumented Content-Type": HttpResponse("<p>"),
    }
    for title, answer in answers.items():
        monkeypatch.setattr(OneRound, "get", lambda *route, code, answer=answer: answer)

        assert f"{label}: {title}" in departures(cases, scene)[0]
