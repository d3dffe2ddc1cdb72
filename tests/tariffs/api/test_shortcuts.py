"""What makes quotes quick must not change them."""

from decimal import Decimal

from tariffs.models import Operator, VatRate
from tests.samples import HOUSEHOLD

RLM = {"operator": "duesseldorf", "date": "2025-06-01", "kind": "rlm", "kwh": "2000000"}
PERIOD = HOUSEHOLD | {"date": None, "period_start": "2025-01-01", "period_end": "2025-03-31"}


def ask(client, body, path="quotes/"):
    return client.post(f"/api/v1/{path}", body, "application/json").json()


def test_a_quote_takes_one_query(client, duesseldorf, django_assert_num_queries):
    ask(client, HOUSEHOLD)
    with django_assert_num_queries(1):
        assert ask(client, HOUSEHOLD)["totals"]["payable"] == "630.37"


def test_a_change_by_any_process_counts_at_once(client, duesseldorf, load):
    """`update` sends no signal, just as a write of another process."""
    before = ask(client, PERIOD)
    VatRate.objects.filter(valid_from__year=2021).update(percent=Decimal(20))
    assert ask(client, PERIOD)["vat_percent"] == "20"
    Operator.objects.update(heating_weights=(*[Decimal(80)] * 11, Decimal(120)))
    assert ask(client, PERIOD)["annual_kwh"] != before["annual_kwh"]
    load("duesseldorf-2025", {"note": "Berichtigt"})
    assert ask(client, PERIOD)["sheets"][0]["version"] == 2


def test_a_batch_answers_as_single_quotes_do(client, duesseldorf):
    quantities = ("1", "999.50", 4000, None, True, "", "-1", "1.0001", "99999999999")
    requests = [
        *(each | {"kwh": kwh} for each in (HOUSEHOLD, PERIOD) for kwh in quantities),
        *(RLM | {"kw": kw} for kw in ("700", "0", None, "x")),
        RLM,
        *(HOUSEHOLD | {"municipal_discount": flag} for flag in (True, 1, False)),
    ]
    results = ask(client, {"requests": requests}, "quotes/batch/")["results"]
    assert results == [ask(client, each) for each in requests]
