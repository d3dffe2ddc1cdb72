import re
from functools import cache

from drf_spectacular.generators import SchemaGenerator
from jsonschema import Draft202012Validator


@cache
def schema():
    return _as_json_schema(SchemaGenerator().get_schema(public=True))


def _as_json_schema(node):
    """OpenAPI 3.0 says `nullable` where JSON Schema has a type for null."""
    if isinstance(node, list):
        return [_as_json_schema(each) for each in node]
    if not isinstance(node, dict):
        return node
    plain = {key: _as_json_schema(each) for key, each in node.items()}
    return {"anyOf": [plain, {"type": "null"}]} if node.get("nullable") else plain


def assert_fits(document, expected):
    Draft202012Validator(expected | {"components": schema()["components"]}).validate(document)


def assert_follows_schema(response):
    path = re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", response.resolver_match.route)
    operation = schema()["paths"]["/" + path.replace("{pk}", "{id}")]
    answers = operation[response.request["REQUEST_METHOD"].lower()]["responses"]
    expected = answers[str(response.status_code)]["content"]["application/json"]["schema"]
    assert_fits(response.json(), expected)
