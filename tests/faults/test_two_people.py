"""Two clerks press the same button at the same moment."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from invoices.models import BillingRun, Invoice
from invoices.verification import findings
from tests.faults import given
from tests.invoices.billing_factories import make_invoice
from tests.invoices.runs.given import fresh, network

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("db")]


@pytest.fixture
def both_post(new_clerk):
    """Gives the two pages that the clerks then see."""
    clerks, together = [new_clerk(), new_clerk()], Barrier(2, timeout=60)

    def post(clerk, path, fields):
        try:
            together.wait()
            return clerk.post(path, fields, follow=True).text
        finally:
            connection.close()

    def both(path, fields):
        with ThreadPoolExecutor(2) as pool:
            return list(pool.map(post, clerks, [path] * 2, [fields] * 2))

    return both


def told(pages, *either):
    return sum(any(words in page for words in either) for page in pages)


def test_starting_and_issuing_a_run(both_post):
    operator, points = network(4)
    pages = both_post(given.START, given.start_fields(operator))
    assert told(pages, "This operator has an open run already") == 1
    run = fresh(BillingRun.objects.get())
    pages = both_post(given.page_of(run), given.issue_fields(run))
    assert told(pages, "The run is at work already") == 1
    assert fresh(run).state == "issued"
    given.assert_sound(points)


def test_cancelling_and_reissuing_an_invoice(both_post):
    invoice = make_invoice()
    fields = {"how": "reissue", "reason": "Anschrift berichtigt"}
    pages = both_post(f"/admin/invoices/invoice/{invoice.pk}/cancel/", fields)
    assert told(pages, "Issued: ") == 1
    assert told(pages, "is not in force", "Only an invoice in force can be cancelled") == 1
    kinds = Invoice.objects.order_by("sequence").values_list("sequence", "kind")
    assert list(kinds) == [(1, "yearly"), (2, "cancellation"), (3, "yearly")]
    assert list(findings()) == []
