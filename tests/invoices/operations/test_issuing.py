from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone

from invoices.models import (
    Customer,
    Invoice,
    InvoiceDocument,
    InvoiceLine,
    Payment,
)
from invoices.models.meter_data import Withdrawal
from invoices.operations import issuing
from invoices.operations.numbering import due_date, invoices_issued, series_of
from tariffs.models import Operator, VatRate
from tests.invoices.billing_factories import (
    YEAR_START,
    bill,
    billing_operator,
    draft,
    make_billable_point,
    make_consumption,
    make_invoice,
    make_rlm_quarter,
    pay,
    try_to_issue,
)
from tests.invoices.factories import make_operator

pytestmark = pytest.mark.usefixtures("db")


def test_ten_working_days_skip_the_holidays_of_the_bdew_calendar():
    assert due_date(date(2026, 12, 21), 10) == date(2027, 1, 11)


def test_numbers_run_on_after_a_change_of_prefix_and_term():
    first = make_invoice()
    series = series_of(first.operator)
    series.prefix, series.payment_term = "GAS", 1
    series.save()
    second = make_invoice(first.operator)
    assert (first.number, first.due_on) == ("DUE-0000001", date(2026, 1, 29))
    assert (second.number, second.due_on) == ("GAS-0000002", date(2026, 1, 16))


def test_no_operator_gets_a_prefix_that_another_has_or_had():
    operator = make_invoice().operator
    series = series_of(operator)
    series.prefix = "NEU"
    series.save()
    other = series_of(make_operator("dueren"))
    assert (other.prefix, series_of(make_operator("neuss")).prefix) == ("DUE2", "NEU2")
    for other.prefix in ("DUE", "a/b", "AB\n"):
        with pytest.raises(ValidationError):
            other.full_clean()


def test_issuing_again_changes_nothing():
    assert try_to_issue(make_invoice()) == ([], [])


def test_a_failure_leaves_no_gap(monkeypatch):
    (waiting,) = draft(make_billable_point())
    with monkeypatch.context() as patch:
        patch.setattr(issuing, "issue_with_payments", lambda *_args, **_kwargs: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            try_to_issue(waiting)
    assert make_invoice(waiting.operator).sequence == 1


def test_the_signal_comes_once_for_a_chunk_after_its_commit(django_capture_on_commit_callbacks):
    operator, heard = billing_operator(), []
    drafts = [draft(make_billable_point(operator))[0] for _point in range(2)]

    def listen(invoice_ids, **_signal):
        heard.append(invoice_ids)

    invoices_issued.connect(listen)
    with django_capture_on_commit_callbacks(execute=True):
        try_to_issue(*drafts)
        assert heard == []
    invoices_issued.disconnect(listen)
    assert heard == [[each.pk for each in drafts]]


CHANGES = {
    "consumption": lambda point: make_consumption(point, 20001),
    "withdrawal": lambda point: point.consumption.update(superseded_at=timezone.now()),
    "sheet": lambda _point: billing_operator(changes={"note": "Berichtigt"}),
    "vat": lambda _point: VatRate.objects.create(valid_from=YEAR_START, percent=Decimal(20)),
    "contract": lambda point: point.contracts.update(concession="cooking"),
    "move": lambda point: point.contracts.update(valid_to=date(2025, 6, 30)),
    "meter": lambda point: point.meters.update(number="Z999"),
    "buyer": lambda _point: Customer.objects.update(street="Neuer Weg 2"),
    "seller": lambda _point: Operator.objects.update(city="Anderswo"),
    "amount": lambda point: point.invoices.update(net=Decimal(1)),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_draft_whose_inputs_have_changed_is_not_issued(change):
    (waiting,) = draft(make_billable_point())
    CHANGES[change](waiting.exit_point)
    issued, (problem,) = try_to_issue(waiting)
    assert (issued, problem.code) == ([], "stale")
    assert "01.01.2025 – 31.12.2025 is out of date" in problem.reason
    assert not Invoice.objects.issued().exists()


def test_rlm_months_are_issued_in_order():
    january, february, march = draft(make_rlm_quarter(), date(2025, 3, 31))
    issued, (problem,) = try_to_issue(march, january)
    assert issued == [january.pk]
    assert "earlier month" in problem.reason
    assert try_to_issue(march, february) == ([february.pk, march.pk], [])


def test_an_rlm_month_waits_for_an_earlier_one_that_was_discarded():
    january, february, _march = draft(make_rlm_quarter(), date(2025, 3, 31))
    january.delete()
    assert try_to_issue(february).invoice_ids == []


def copy_of(invoice, **fields):
    names = [field.attname for field in Invoice._meta.concrete_fields]
    unissued = dict.fromkeys(["id", "number", "sequence", "issued_on"])
    return Invoice.objects.create(**{n: getattr(invoice, n) for n in names} | unissued | fields)


def test_the_database_keeps_what_is_issued():
    invoice = make_invoice()
    InvoiceDocument.objects.create(invoice=invoice, pdf="a.pdf", xml="a.xml")
    Withdrawal.objects.create(exit_point=invoice.exit_point, withdrawn_at=timezone.now())
    pay(invoice)
    attempts = [
        lambda: Invoice.objects.update(net=Decimal(1)),
        lambda: Invoice.objects.update(content={}),
        lambda: Invoice.objects.update(cancelled_at=timezone.now()),
        lambda: Invoice.objects.all()._raw_delete("default"),
        lambda: InvoiceLine.objects.update(title="Anders"),
        lambda: InvoiceLine.objects.all().delete(),
        lambda: invoice.lines.create(amount=Decimal(1), working={}),
        lambda: InvoiceDocument.objects.update(pdf="b.pdf"),
        lambda: InvoiceDocument.objects.all().delete(),
        lambda: Payment.objects.update(amount=Decimal(1)),
        lambda: Payment.objects.all().delete(),
        lambda: Withdrawal.objects.update(reason="Anders"),
        lambda: Withdrawal.objects.all().delete(),
    ]
    for attempt in attempts:
        with pytest.raises(IntegrityError, match="never change"), transaction.atomic():
            attempt()


@pytest.mark.parametrize("make", [draft, bill])
def test_the_database_refuses_a_second_invoice_for_a_day(make):
    (invoice,) = make(make_billable_point())
    later = date(2026, 6, 30)
    with pytest.raises(IntegrityError, match="billed_twice"), transaction.atomic():
        copy_of(invoice, kind="final", period_start=invoice.period_end, period_end=later)
    copy_of(invoice, period_start=date(2026, 1, 1), period_end=later)
    copy_of(invoice, kind="instalment")
    with pytest.raises(IntegrityError, match="instalment_twice"), transaction.atomic():
        copy_of(invoice, kind="instalment")
