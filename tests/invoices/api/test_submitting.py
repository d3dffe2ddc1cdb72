from datetime import date, timedelta

import pytest
from django.utils import timezone

from invoices.api.models import KeptAnswer
from invoices.models import Consumption
from tests.invoices.api.partners import Partner, fault, in_threads
from tests.invoices.billing_factories import bill, make_consumption
from tests.invoices.factories import make_contract, make_point, malo_id

YEAR = {"period_start": "2025-01-01", "period_end": "2025-12-31", "kwh": "20000"}


@pytest.fixture
def point(operator, customer):
    return make_point(operator, customer=customer, since=date(2025, 1, 1))


@pytest.fixture
def submit(partner, point):
    def send(key=None, **changes):
        return partner.post("consumption/", {"malo_id": point.malo_id} | YEAR | changes, key)

    return send


def test_a_value_can_be_corrected_until_it_is_billed(submit, point):
    assert [submit(kwh=kwh).status_code for kwh in ("1", "20000", "20000.0")] == [201, 201, 200]
    (invoice,) = bill(point)
    assert str(invoice.payable) == "630.37"
    assert fault(submit(kwh="1")) == (409, "billed", "period_start")
    assert submit().json()["source"] == "customer"


@pytest.mark.parametrize(
    ("quality", "status"), [("measured", 409), ("provisional", 409), ("estimated", 201)]
)
def test_only_an_estimate_of_the_operator_gives_way(submit, point, quality, status):
    make_consumption(point, 5, quality=quality)
    assert submit().status_code == status
    assert point.consumption.current().get().kwh == (20000 if status == 201 else 5)


def test_no_answer_tells_of_the_former_customers_days(submit, point):
    make_contract(point, valid_from=date(2023, 3, 7), valid_to=date(2024, 12, 31))
    make_consumption(point, 777, date(2023, 3, 7), date(2024, 3, 6))
    shared = make_consumption(point, 777, date(2024, 3, 7), date(2025, 3, 6), quality="estimated")
    answers = [submit(period_start="2024-12-31"), submit()]
    assert [fault(each)[:2] for each in answers] == [(400, "no_contract"), (409, "measured")]
    later = submit(period_start="2025-03-07", kwh="900000")
    assert (later.status_code, later.json()["warnings"]) == (201, [])
    assert not any(word in each.text for each in answers for word in ("777", "07.03.", "06.03."))
    assert shared in point.consumption.current()


def test_a_foreign_point_is_like_one_that_does_not_exist(submit, operator):
    for malo in (make_point(operator).malo_id, malo_id(99)):
        assert fault(submit(malo_id=malo)) == (404, "not_found", "malo_id")


@pytest.mark.parametrize(
    "changes",
    [
        {"period_end": "2024-12-31"},
        {"period_end": "2099-12-31"},
        {"kwh": "-1"},
        {"kwh": "20.000,5"},
        {"malo_id": 5},
        {"source": "mscons"},
    ],
    ids=str,
)
def test_a_bad_value_is_refused_by_its_field(submit, changes):
    status, _code, attr = fault(submit(**changes))
    assert (status, [attr], Consumption.objects.count()) == (400, list(changes), 0)


def test_an_rlm_month_needs_its_peak(submit, operator, customer):
    point = make_point(operator, customer=customer, kind="rlm")
    month = {"malo_id": point.malo_id, "period_end": "2025-01-31"}
    assert fault(submit(**month)) == (400, "required", "kw")
    assert submit(**month, kw="700.5").json()["kw"] == "700.5"


def test_a_key_replays_its_answer_and_refuses_another_body(submit, point):
    first = submit("a")
    submit("b", kwh="2")
    again = submit("a")
    assert (again.status_code, again.content) == (201, first.content)
    assert again["Idempotent-Replayed"] == "true"
    assert fault(submit("a", kwh="3")) == (422, "key_reused", "Idempotency-Key")
    assert point.consumption.current().get().kwh == 2


def test_a_key_is_free_after_a_refusal_after_a_day_and_for_others(submit, operator):
    assert submit("a", period_start="2020-01-01").status_code == 400
    assert submit("a").status_code == 201
    foreign = make_point(operator)
    other = Partner(foreign.contracts.get().customer)
    assert other.post("consumption/", YEAR | {"malo_id": foreign.malo_id}, "a").status_code == 201
    KeptAnswer.objects.update(created_at=timezone.now() - timedelta(hours=25))
    assert submit("a", kwh="3").status_code == 201
    assert fault(submit("a" * 256)) == (400, "invalid", "Idempotency-Key")


@pytest.mark.django_db(transaction=True)
def test_twins_that_arrive_at_once_write_once(submit):
    answers = in_threads(*[lambda: submit("a")] * 4)
    assert {(each.status_code, each.content) for each in answers} == {(201, answers[0].content)}
    assert Consumption.objects.count() == 1
