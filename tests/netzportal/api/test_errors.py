import json
from io import BytesIO

import pytest
from django.db import OperationalError

from tests.samples import HOUSEHOLD

QUOTES = "/api/v1/quotes/"


def code_of(response):
    return response.status_code, response.json()["errors"][0]["code"]


def test_an_unknown_route_or_method_answers_json(client, db):
    client.handler.enforce_csrf_checks = True
    for path in ("/api/v1/nothing/", "/api/v1/nothing", "/api/v1/invoices/a%00b/"):
        assert code_of(client.post(path)) == (404, "not_found")
    for path in ("/api", "/api/", "/api/quotes/", "/api/v2/quotes/", "/api/v1"):
        assert code_of(client.post(path)) == code_of(client.get(path)) == (404, "not_found")
    assert code_of(client.get(QUOTES)) == (405, "method_not_allowed")


def test_a_missing_slash_is_redirected_with_the_body(client):
    response = client.post("/api/v1/quotes?a=1")
    assert (response.status_code, response["Location"]) == (308, f"{QUOTES}?a=1")


@pytest.mark.parametrize(
    ("error", "expected"),
    [
        (ValueError("a secret"), (500, "server_error")),
        (OperationalError("database is locked"), (503, "busy")),
    ],
)
def test_a_failure_answers_json_and_keeps_its_cause_for_the_log(
    client, monkeypatch, caplog, error, expected
):
    def fail(_slug):
        raise error

    monkeypatch.setattr("tariffs.queries.published_book", fail)
    client.raise_request_exception = False
    response = client.post(QUOTES, HOUSEHOLD, "application/json")
    assert code_of(response) == expected
    assert str(error) not in response.text
    assert ("a secret" in caplog.text) == (response.status_code == 500)


def chunked(client, content, *, can_be_read=True):
    """As gunicorn passes it on."""
    environment = {
        "CONTENT_TYPE": "application/json",
        "HTTP_TRANSFER_ENCODING": "chunked",
        "wsgi.input": BytesIO(content),
        "wsgi.input_terminated": can_be_read,
    }
    return client.generic("POST", QUOTES, **environment)


def test_a_chunked_body_is_read_or_refused_but_never_taken_for_empty(client, duesseldorf):
    content = json.dumps(HOUSEHOLD).encode()
    assert chunked(client, content).json()["totals"]["payable"] == "630.37"
    assert code_of(chunked(client, b" " * 2_000_000)) == (413, "too_large")
    assert code_of(chunked(client, content, can_be_read=False)) == (411, "length_required")
