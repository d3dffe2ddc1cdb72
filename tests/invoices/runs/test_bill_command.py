from datetime import date
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from invoices.models import Invoice
from invoices.runs import operations, steps
from tests.invoices.billing_factories import YEAR_END, make_consumption, make_rlm_quarter
from tests.invoices.factories import make_point
from tests.invoices.runs.given import assert_billed_once, network

pytestmark = pytest.mark.django_db


def bill(*options, until="2025-12-31", operator="duesseldorf"):
    call_command(
        "bill", "--operator", operator, "--until", until, *options, stdout=(out := StringIO())
    )
    return out.getvalue()


def test_bill_prints_totals_and_each_point_that_it_could_not_bill():
    operator, points = network(2)
    unread = make_point(operator)
    printed = bill("--issue")
    assert "2 issued, 0 drafted" in printed
    assert "1260.74 EUR" in printed
    assert f"Not billed: {unread.malo_id}: The consumption" in printed
    assert "0 issued, 0 drafted" in bill("--issue")
    assert_billed_once(points)


def test_issuing_after_drafting_bills_from_todays_data():
    _operator, points = network(2)
    assert all("0 issued, 2 drafted" in bill() for _call in range(2))
    make_consumption(points[0], 21000)
    assert "2 issued, 0 drafted" in bill("--issue")
    assert points[0].invoices.get().kwh == 21000
    assert_billed_once(points)


def test_an_earlier_day_issues_only_what_ends_by_then():
    make_rlm_quarter()
    bill(until="31.03.2025")
    bill("--issue", until="2025-01-31")
    assert Invoice.objects.issued().get().period_end == date(2025, 1, 31)
    assert not Invoice.objects.drafts().exists()


def test_a_run_that_was_cut_off_is_finished_and_reported_first():
    operator, points = network(2)
    operations.start_run(operator=operator, until=YEAR_END, user=None, then_issue=True)
    assert "2 issued" in bill("--issue")
    assert_billed_once(points)


def test_a_run_that_fails_is_an_error_and_the_next_call_takes_it_over(monkeypatch):
    _operator, points = network(1)
    with monkeypatch.context() as patch:
        patch.setattr(steps, "point_chunks", None)
        with pytest.raises(CommandError, match="has stopped"):
            bill("--issue")
    bill("--issue")
    assert_billed_once(points)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"operator": "nowhere"}, "short names are: duesseldorf"),
        ({"until": "2025-02-30"}, "is no day"),
        ({"until": ""}, "is no day"),
        ({"until": "9999-12-31"}, "unlikely"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    network(0)
    with pytest.raises(CommandError, match=message):
        bill(**options)
