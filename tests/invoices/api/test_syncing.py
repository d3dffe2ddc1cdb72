from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection, transaction
from django.utils import timezone

from invoices.models import Contract, ExitPoint, InstalmentPlan, Municipality
from invoices.operations.cancelling import cancel
from invoices.supply.meter_data.operations import withdraw
from tests.invoices.api.partners import in_threads
from tests.invoices.billing_factories import (
    TODAY,
    bill,
    draft,
    make_billable_point,
    make_consumption,
    make_invoice,
    pay,
    try_to_issue,
)
from tests.invoices.factories import make_contract, make_customer, make_point, malo_id


class Sync:
    """Has read the whole list. Each call gives what has changed since the last."""

    def __init__(self, partner, path, *fields):
        self.partner, self.path, self.fields = partner, path, fields
        self.since = partner.get(path).json()["next_changed_since"]

    def __call__(self):
        self.answer = self.partner.get(self.path, changed_since=self.since).json()
        self.since = self.answer["next_changed_since"]
        return [tuple(row[name] for name in self.fields) for row in self.answer["results"]]


def test_pages_are_stable_and_a_change_behind_the_reader_comes_next(partner, customer, operator):
    invoices = [make_invoice(operator, customer=customer) for _each in range(3)]
    first = partner.get("invoices/", page_size=2).json()
    pay(invoices[0])
    invoices.append(make_invoice(operator, customer=customer))
    last = partner.get(first["next"]).json()
    numbers = [row["number"] for row in first["results"] + last["results"]]
    assert (numbers, last["next"]) == ([each.number for each in invoices], None)
    again = partner.listed("invoices/", "number", changed_since=last["next_changed_since"])
    assert again == [numbers[0], numbers[3]]


def test_an_old_draft_comes_when_issued_paid_and_cancelled(partner, customer, operator):
    (early,) = draft(make_billable_point(operator, customer=customer))
    make_invoice(operator, customer=customer)
    sync, today = Sync(partner, "invoices/", "state"), timezone.localdate()
    assert sync() == []
    try_to_issue(early, today=today)
    assert sync() == [("open",)]
    early.refresh_from_db()
    pay(early)
    assert sync() == [("paid",)]
    cancel(invoice=early, reason="Irrtum", today=today, user=None)
    assert sync() == [("cancelled",), ("cancellation",)]
    assert sync() == []


def test_an_instalment_comes_when_it_is_settled_and_when_that_is_undone(
    partner, customer, operator
):
    start, end = date(2025, 1, 1), date(2025, 2, 28)
    point = make_point(operator, customer=customer, since=start, contract={"valid_to": end})
    InstalmentPlan.objects.create(
        contract=point.contracts.get(), amount=Decimal(50), first_month=start
    )
    bill(point, date(2025, 1, 31))
    sync = Sync(partner, "invoices/", "kind", "state")
    make_consumption(point, 3000, start, end)
    (final,) = bill(point, end)
    assert ("instalment", "settled") in sync()
    cancel(invoice=final, reason="Irrtum", today=TODAY, user=None)
    assert ("instalment", "overdue") in sync()


def test_an_invoice_comes_when_it_falls_overdue(partner, customer, operator, monkeypatch):
    now = timezone.now()
    (invoice,) = bill(make_billable_point(operator, customer=customer), today=timezone.localdate())
    sync = Sync(partner, "invoices/", "state")
    for days, expected in ((0, []), (1, [("overdue",)])):
        ahead = invoice.due_on - invoice.issued_on + timedelta(days=days)
        later = timezone.localtime(now) + ahead
        monkeypatch.setattr(timezone, "now", lambda later=later: later)
        assert sync() == expected


def test_superseded_and_withdrawn_consumption_comes_again(partner, customer, operator):
    point = make_billable_point(operator, customer=customer)
    sync = Sync(partner, "consumption/", "kwh", "superseded_at")
    row = make_consumption(point, 7)
    assert [(kwh, bool(at)) for kwh, at in sync()] == [("20000", True), ("7", False)]
    assert partner.listed("consumption/", "kwh") == ["7"]
    withdraw([row], user=None)
    assert [(kwh, bool(at)) for kwh, at in sync()] == [("7", True)]


def test_contracts_that_begin_end_or_go_are_synced(partner, customer, operator):
    point = make_billable_point(operator, contract={"valid_to": date(2024, 12, 31)})
    points, used = Sync(partner, "exit-points/", "id"), Sync(partner, "consumption/", "kwh")
    own = Contract.objects.filter(pk=make_contract(point, customer, valid_from=date(2025, 1, 1)).pk)
    assert (points(), used()) == ([(point.pk,)], [("20000",)])
    own.update(valid_to=date(2025, 12, 31))
    assert (points(), points.answer["removed"]) == ([(point.pk,)], [])
    point.contracts.exclude(customer=customer).delete()
    assert points() == []
    own.update(customer=make_customer(operator))
    assert (points(), points.answer["removed"]) == ([], [point.pk])


def test_whatever_an_exit_point_shows_is_synced(partner, customer, operator):
    town = Municipality.objects.create(operator=operator, name="Alt")
    point = make_billable_point(operator, customer=customer, municipality=town)
    points, used = Sync(partner, "exit-points/", "id"), Sync(partner, "consumption/", "malo_id")
    for change in (
        lambda: Municipality.objects.update(name="Neu"),
        lambda: point.meters.update(number="Z-neu"),
        lambda: point.devices.create(device="modem", valid_from=TODAY),
        lambda: ExitPoint.objects.update(malo_id=malo_id(99)),
    ):
        assert points() == []
        change()
        assert points() == [(point.pk,)]
    assert used() == [(malo_id(99),)]


def test_an_instant_of_ones_own_is_read_with_or_without_offset(partner, customer, operator):
    point = make_point(operator, customer=customer)
    for since in ("2020-01-01", "2020-01-01T06:00:00", "2020-01-01T06:00:00 01:00"):
        assert partner.listed("exit-points/", "id", changed_since=since) == [point.pk]
    assert partner.listed("exit-points/", "id", changed_since="2999-01-01T00:00:00Z") == []


@pytest.mark.django_db(transaction=True)
def test_a_row_that_a_long_transaction_commits_late_is_not_missed(partner, customer, operator):
    slow, quick = (make_point(operator, customer=customer) for _each in range(2))
    sync = Sync(partner, "consumption/", "kwh")
    with transaction.atomic():
        make_consumption(slow, 1)
        if connection.vendor == "postgresql":
            in_threads(lambda: make_consumption(quick, 2))
        assert ("1",) not in in_threads(sync)[0]
    assert ("1",) in sync()
