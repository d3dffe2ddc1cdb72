from datetime import date
from decimal import Decimal

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from invoices.models import LoadDelivery
from invoices.supply.load_profiles.operations import record_series
from tests.invoices.factories import make_operator, make_point
from tests.invoices.supply.load_profiles.files import counts, run

LISTS = ["/admin/invoices/loadday/", "/admin/invoices/incompleteday/"]


def fill(point):
    """The long gas day, partly final, then a whole day and two hours."""
    values = [Decimal(f"{n}.125") for n in range(1, 52)]
    usual = {"first_day": date(2025, 10, 25), "user": None}
    record_series(point, kwh=values, quality="provisional", **usual)
    record_series(point, kwh=values[:21], **usual)
    return point


@pytest.mark.parametrize("url", LISTS)
def test_staff_see_and_export_only_their_own_operators_days(client, staff, url):
    own, other = (fill(make_point(make_operator(slug), kind="rlm")) for slug in ("a", "b"))
    client.force_login(staff("viewer", operators=[own.operator]))
    export = b"".join(client.get(f"{url}export/?format=csv").streaming_content)
    for content in (client.get(url).content, export):
        assert own.malo_id.encode() in content
        assert other.malo_id.encode() not in content
    name = "load_days" if "loadday" in url else "incomplete_days"
    mine, theirs = (getattr(point, name).first().pk for point in (own, other))
    assert "06:00: <strong>" in client.get(f"{url}{mine}/change/").text
    assert client.get(f"{url}{theirs}/change/").status_code == 404
    assert client.post(f"{url}{mine}/delete/").status_code == 403
    client.force_login(staff())
    assert client.get(url).status_code == 403


@pytest.mark.parametrize("url", LISTS)
def test_more_rows_need_no_more_queries(client, staff, url):
    client.force_login(staff("billing clerk"))
    numbers = []
    for _point in range(3):
        fill(make_point(kind="rlm"))
        with CaptureQueriesContext(connection) as queries:
            client.get(url)
        numbers.append(len(queries))
    assert numbers[1] == numbers[2]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_the_export_reads_back_unchanged(client, staff, form):
    point = make_point(kind="rlm")
    client.force_login(staff("billing clerk"))
    with transaction.atomic():
        before = list(fill(point).load_days.current().order_by("gas_day").values_list("hours"))
        file = b"".join(client.get(f"{LISTS[0]}export/?format={form}").streaming_content)
        assert counts(run(file)) == (0, 0, 2)
        transaction.set_rollback(True)
    assert counts(run(file)) == (2, 0, 0)
    assert list(point.load_days.order_by("gas_day").values_list("hours")) == before
    assert " 21.125 22.125p " in LoadDelivery.objects.earliest("gas_day").hours
