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


def assert_follows_schema(response, path=None):
    operation = schema()["paths"][path or response.request["PATH_INFO"]]
    answers = operation[response.request["REQUEST_METHOD"].lower()]["responses"]
    expected = answers[str(response.status_code)]["content"]["application/json"]["schema"]
    Draft202012Validator(expected | {"components": schema()["components"]}).validate(
        response.json()
    )
