from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from invoices.models import Invoice
from invoices.operations.drafting import draft_points
from invoices.operations.issuing import issue
from invoices.queries import supply
from tests.invoices.billing_factories import TODAY, YEAR_END, billing_operator, make_billable_point

POINTS, THREADS = 24, 4


@pytest.mark.django_db(transaction=True)
@pytest.mark.usefixtures("db")
@pytest.mark.parametrize("stride", [1, THREADS], ids=["the same points", "different points"])
def test_parallel_runs_bill_each_point_once_with_gapless_numbers(monkeypatch, stride):
    monkeypatch.setattr(supply, "CHUNK", 2)
    operator = billing_operator()
    points = [make_billable_point(operator).pk for _point in range(POINTS)]
    together = Barrier(THREADS, timeout=60)

    def run(number):
        own = points[number % stride :: stride]
        try:
            together.wait()
            draft_points(operator=operator, point_ids=own, until=YEAR_END)
            together.wait()
            ids = list(Invoice.objects.filter(exit_point__in=own).values_list("pk", flat=True))
            return issue(operator=operator, invoice_ids=ids, today=TODAY, user=None)
        finally:
            connection.close()

    with ThreadPoolExecutor(THREADS) as pool:
        results = list(pool.map(run, range(THREADS)))
    assert sum(len(result.invoice_ids) for result in results) == POINTS
    assert sorted(Invoice.objects.values_list("sequence", flat=True)) == [*range(1, POINTS + 1)]
    assert sorted(Invoice.objects.values_list("exit_point_id", flat=True)) == points
