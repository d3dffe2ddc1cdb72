import json
from io import StringIO

import pytest
from django.core.management import call_command

from tariffs.exchange import formats, sheet_file
from tests import pdfs, samples
from tests.openapi import assert_follows_schema
from tests.samples import HOUSEHOLD

QUOTES = "/api/v1/quotes/"
PERIOD = {"date": None, "period_start": "2024-07-01", "period_end": "2025-06-30"}


def post(client, body, url=QUOTES, **headers):
    content = body if isinstance(body, str | bytes) else json.dumps(body)
    return client.post(url, content, content_type="application/json", headers=headers)


def with_raw_kwh(literal):
    return json.dumps(HOUSEHOLD).replace('"20000"', literal)


def test_every_case_comes_out_the_same_through_import_and_batch(client, db):
    call_command("import_sheet", *samples.SHEET_FILES.values(), stdout=StringIO())
    cases = samples.cases("quotes", "tier-edges", "periods")
    response = post(client, {"requests": [case["request"] for case in cases]}, f"{QUOTES}batch/")
    results = [
        result.get("totals") or {"error": result["errors"][0]["code"]}
        for result in response.json()["results"]
    ]
    assert results == [case["expected"] for case in cases]
    assert_follows_schema(response)


def test_a_line_carries_its_working(client, duesseldorf):
    response = post(client, HOUSEHOLD | PERIOD)
    assert_follows_schema(response)
    line = [each for each in response.json()["lines"] if each["component"] == "energy"][1]
    assert (line["sheet_id"], line["sheet_version"], line["tier"]) == (duesseldorf.pk, 1, 3)
    assert [(s["quantity"], s["unit_price"], s["amount"]) for s in line["steps"]] == [
        ("1000", "2.8600", "28.60"),
        ("3000", "2.6600", "79.80"),
        ("16000", "1.9300", "308.80"),
    ]
    assert line["share"] == {"unit": "kWh", "fractions": [{"part": "11667", "whole": "20000"}]}
    assert line["amount"] == "243.37"


def test_the_statement_is_had_by_accept_and_its_errors_stay_json(client, duesseldorf):
    assert "630,37" in pdfs.figures(post(client, HOUSEHOLD, Accept="application/pdf").content)
    refused = post(client, HOUSEHOLD | {"meter": "G10"}, Accept="application/pdf")
    assert refused.json()["errors"][0]["code"] == "not_priced"


def test_a_json_number_and_a_german_meter_size_are_read_exactly(client, duesseldorf):
    body = with_raw_kwh("1000.1").replace('"G4"', '"g 4,0"')
    assert post(client, body).json()["annual_kwh"] == "1000.1"


@pytest.mark.parametrize(
    ("body", "attr"),
    [
        *(
            (with_raw_kwh(literal), "kwh")
            for literal in (
                "NaN", '"NaN"', "-Infinity", "1e999", '"1e999"', "1e-999", "1e99999999999999999999",
                "9" * 5000, '"-1"', '"999999999999"', '"1.0001"', '"20.000,5"', '"１２"', '"1_000"',
                "true", "[1]", "{}", "null", '""', '"\\ud800"', '1, "kwh": 2',
            )
        ),
        (HOUSEHOLD | {"kind": "rlm"}, "kw"),
        (HOUSEHOLD | {"kind": ["slp"]}, "kind"),
        (HOUSEHOLD | {"kwhh": "1"}, "kwhh"),
        (HOUSEHOLD | {"\ud800\0": "1"}, "\ufffd\ufffd"),
        (HOUSEHOLD | {"operator": "a\0b"}, "operator"),
        (HOUSEHOLD | {"operator": 7}, "operator"),
        (HOUSEHOLD | {"operator": "nobody"}, "operator"),
        (HOUSEHOLD | {"date": "2025-02-30"}, "date"),
        (HOUSEHOLD | {"date": 20250101}, "date"),
        (HOUSEHOLD | {"date": None}, "date"),
        (HOUSEHOLD | {"meter": "G5"}, "meter"),
        (HOUSEHOLD | {"interval": "hourly"}, "interval"),
        (HOUSEHOLD | {"municipal_discount": "yes"}, "municipal_discount"),
        (HOUSEHOLD | {"municipality": "x" * 201}, "municipality"),
        (HOUSEHOLD | {"devices": "modem"}, "devices"),
        (HOUSEHOLD | {"devices": [None]}, "devices.0"),
        (HOUSEHOLD | {"services": ["x"] * 51}, "services"),
        (HOUSEHOLD | PERIOD | {"date": "2025-01-01"}, "date"),
        (HOUSEHOLD | PERIOD | {"period_end": "2024-06-30"}, "period_end"),
        (HOUSEHOLD | PERIOD | {"period_end": "2124-06-30"}, "period_end"),
        (HOUSEHOLD | PERIOD | {"period_end": "9999-12-31"}, "period_end"),
        (HOUSEHOLD | PERIOD | {"kind": "rlm", "kw": "1"}, "period_start"),
        ("{", "body"),
        (b'{"a": "\xe4"}', "body"),
        ("[" * 100_000, "body"),
        ("[]", None),
        ("null", None),
    ],
    ids=lambda value: ascii(value)[-45:],
)  # fmt: skip
def test_bad_input_gets_a_400_that_names_the_field(client, duesseldorf, body, attr):
    response = post(client, body)
    assert response.status_code == 400
    assert [error["attr"] for error in response.json()["errors"]] == [attr]


def test_too_much_is_refused_by_its_size(client, db):
    large = post(client, " " * 2_000_000)
    assert (large.status_code, large.json()["errors"][0]["attr"]) == (413, "body")
    many = post(client, {"requests": [{}] * 1001}, f"{QUOTES}batch/")
    assert (many.status_code, many.json()["errors"][0]["attr"]) == (400, "requests")


def test_a_faulty_request_spoils_only_its_own_result(client, duesseldorf):
    results = post(client, {"requests": [None, 5, HOUSEHOLD]}, f"{QUOTES}batch/").json()["results"]
    assert ["errors" in result for result in results] == [True, True, False]


def test_lists_are_filtered_by_operator_and_date(client, duesseldorf, load):
    load("musterstadt-2026")

    def listed(path, key, **query):
        response = client.get(f"/api/v1/{path}/", query)
        assert_follows_schema(response)
        return [item[key] for item in response.json()["results"]]

    assert listed("operators", "slug") == ["musterstadt", "duesseldorf"]
    assert listed("operators", "slug", date="2024-02-29") == ["duesseldorf"]
    assert listed("price-sheets", "status", operator="musterstadt") == ["provisional"]
    assert listed("price-sheets", "id", operator="duesseldorf", date="2025-12-31") == [
        duesseldorf.pk
    ]
    assert client.get("/api/v1/price-sheets/?date=gestern").json()["errors"][0]["attr"] == "date"


def test_a_sheet_is_served_as_bo4e_and_as_pdf(client, duesseldorf):
    url = f"/api/v1/price-sheets/{duesseldorf.pk}/"
    served = formats.read_sheet(client.get(f"{url}bo4e/").content)
    assert sheet_file.to_document(served) == samples.document("duesseldorf-2025")
    assert "3,4034" in pdfs.figures(client.get(f"{url}pdf/?gross=true").content)


def test_the_rate_limit_answers_429_and_ignores_a_claimed_address(client, duesseldorf, settings):
    settings.RATE_LIMITS = {"api": 1}
    answers = [post(client, HOUSEHOLD, **{"X-Forwarded-For": f"client-{n}"}) for n in range(3)]
    assert answers[0].status_code == 200
    refused = next(answer for answer in answers if answer.status_code == 429)
    assert int(refused["Retry-After"]) > 0
    assert refused.json()["errors"][0]["code"] == "throttled"
