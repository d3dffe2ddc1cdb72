"""Billing with two RQ workers."""

import pytest

from invoices.models import Invoice, InvoiceDocument
from invoices.verification import findings
from tariffs.operations.importing import import_sheet
from tests import samples
from tests.faults import given
from tests.installation import NETZPORTAL
from tests.invoices.billing_factories import billing_operator, make_billable_point
from tests.invoices.runs.given import network
from tests.processes import POSTGRES, serve, until

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("db")]


def site(start, holds, redis):
    variables = holds.variables | {"REDIS_URL": redis.url}
    workers = {start(*NETZPORTAL, "worker", **variables).pid for _ in range(2)}
    return workers, serve(start, "--no-worker", **variables)[1]


def test_a_run_waits_for_redis_and_survives_its_restart(start, holds, redis, clerk):
    operator, points = network(5)
    _workers, address = site(start, holds, redis)
    redis.kill()
    assert given.NO_WORKER in given.post(
        address, clerk, given.START, **given.start_fields(operator)
    )
    redis.start()
    run = given.run_in("review")

    holds.at("issuing", call=2)
    given.post(address, clerk, given.page_of(run), **given.issue_fields(run))
    holds.caught("issuing")
    redis.kill()
    redis.start()
    holds.release("issuing")
    until(lambda: InvoiceDocument.objects.count() == 5)
    given.assert_sound(points)


@pytest.mark.skipif(not POSTGRES, reason="SQLite has one writer")
def test_two_workers_bill_two_operators_side_by_side(start, holds, redis, clerk):
    import_sheet(
        samples.sheet("duesseldorf-2025", {"status": "final", "operator.slug": "zwilling"})
    )
    operators = [billing_operator(), billing_operator("zwilling")]
    for operator in operators * 3:
        make_billable_point(operator)
    workers, address = site(start, holds, redis)
    holds.at("issuing")
    for operator in operators:
        given.post(address, clerk, given.START, **given.start_fields(operator))
        run = given.run_in("review", operator=operator)
        given.post(address, clerk, given.page_of(run), **given.issue_fields(run))
    assert holds.caught("issuing", 2) == workers
    holds.release("issuing")
    until(lambda: InvoiceDocument.objects.count() == 6)
    for operator in operators:
        theirs = Invoice.objects.filter(operator=operator)
        assert sorted(theirs.values_list("sequence", flat=True)) == [1, 2, 3]
        assert theirs.values("exit_point").distinct().count() == 3
    assert list(findings()) == []
