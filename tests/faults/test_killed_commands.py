"""Real workers and commands, killed in the middle of a run."""

import sys

import pytest

from invoices.models import BillingRun, Invoice
from invoices.runs import operations
from tests.installation import NETZPORTAL
from tests.invoices.billing_factories import YEAR_END
from tests.invoices.runs.given import assert_billed_once, network
from tests.processes import until

pytestmark = pytest.mark.django_db(transaction=True)
BILL = ("bill", "--operator", "duesseldorf", "--until", "2025-12-31", "--issue")
# With chunks of two points, this process gets SIGKILL inside the transaction of its second chunk.
DOOMED = """
import itertools, os, signal, sys, django
django.setup()
from django.core.management import call_command
from invoices.queries import supply
from invoices.runs import steps
supply.CHUNK, calls = 2, itertools.count(1)
def doomed(step):
    def call(**arguments):
        result = step(**arguments)
        if next(calls) == 2:
            os.kill(os.getpid(), signal.SIGKILL)
        return result
    return call
steps.draft_points, steps.issue = doomed(steps.draft_points), doomed(steps.issue)
call_command(*sys.argv[1:])
"""


def killed(start, *command):
    assert start(sys.executable, "-c", DOOMED, *command).wait(90) == -9
    return Invoice.objects.count(), Invoice.objects.issued().count()


def test_a_run_carries_on_by_itself_however_often_its_worker_is_killed(db, start):
    operator, points = network(8)
    operations.start_run(operator=operator, until=YEAR_END, user=None, then_issue=True)
    assert [killed(start, "worker") for _ in range(5)] == [(2, 0), (4, 0), (6, 0), (8, 0), (8, 2)]
    start(*NETZPORTAL, "worker")
    until(lambda: BillingRun.objects.get().state == "issued")
    assert_billed_once(points)


def test_two_commands_at_once_after_a_killed_one_bill_nothing_twice(db, start):
    _operator, points = network(6)
    assert killed(start, *BILL) == (2, 0)
    commands = [start(*NETZPORTAL, *BILL) for _ in range(2)]
    assert [command.wait(90) for command in commands] == [0, 0]
    assert_billed_once(points)
    assert set(BillingRun.objects.values_list("state", flat=True)) == {"issued"}
