"""A client that holds every answer to the published schema, and lets no float through."""

import json
import re
from dataclasses import dataclass
from functools import cache
from uuid import uuid4

import jsonschema
from django.test import Client
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer

from participants.services.tokens import issue_token

ROOT = "/api/v1/"


@dataclass
class Answer:
    status: int
    body: object
    headers: object

    def __getitem__(self, name):
        assert self.status < 300, self.body
        return self.body[name]

    @property
    def rows(self):
        return self["results"]

    @property
    def errors(self):
        """Each error, without its words."""
        return [
            {name: value for name, value in each.items() if name != "message"}
            for each in self.body["errors"]
        ]

    @property
    def refusal(self):
        assert self.status >= 400, self.body
        return self.status, *sorted({each["code"] for each in self.body["errors"]})


class Caller:
    def __init__(self, person=None):
        token = person and issue_token(by=person, name="A test")
        self.client = Client(headers={"Authorization": f"Token {token}"} if token else {})

    def get(self, path, **options):
        return self.send("GET", path, b"", **options)

    def post(self, path, **body):
        return self.send("POST", path, json.dumps(body))

    def patch(self, path, **body):
        return self.send("PATCH", path, json.dumps(body))

    def submit(self, round, lots, **more):
        code = getattr(round, "code", round)
        return self.post(f"rounds/{code}/submissions/", **{"id": str(uuid4()), "lots": lots} | more)

    def upload(self, path, **files):
        return read("POST", path, self.client.post(ROOT + path, files))

    def send(self, method, path, content, content_type="application/json", **options):
        response = self.client.generic(method, ROOT + path, content, content_type, **options)
        return read(method, path, response)


def bid(amount, face):
    return {"amount_per_100": amount, "face": str(face)}


def read(method, path, response):
    content_type = response.headers.get("Content-Type", "").partition(";")[0]
    is_json = content_type == "application/json"
    body = json.loads(response.content, parse_float=no_float) if is_json else response.content
    if operation := operation_for(method, path):
        documented = operation["responses"][str(response.status_code)]
        if body:
            shape = documented["content"][content_type]["schema"]
            if is_json:
                check(body, shape)
    elif response.status_code >= 400:
        check(body, {"$ref": "#/components/schemas/Refusal"})
    return Answer(response.status_code, body, response.headers)


def no_float(text):
    raise AssertionError(f"The answer holds the float {text}")


def check(body, shape):
    jsonschema.Draft4Validator({**shape, "components": schema()["components"]}).validate(body)


def operation_for(method, path):
    for template, operations in schema()["paths"].items():
        if re.fullmatch(re.sub(r"{\w+}", r"[\\w@-]+", template), ROOT + path.partition("?")[0]):
            return operations.get(method.lower())
    return None


@cache
def schema():
    generated = SchemaGenerator().get_schema(public=True)
    rendered = OpenApiJsonRenderer().render(generated, renderer_context={})
    return json.loads(rendered, object_hook=as_json_schema)


def as_json_schema(node):
    """OpenAPI 3.0 has its own way of allowing a null."""
    return {"anyOf": [node, {"type": "null"}]} if node.pop("nullable", False) else node
