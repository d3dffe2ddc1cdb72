from datetime import date
from decimal import Decimal

from invoices.models import Invoice
from invoices.operations.cancelling import cancel, reissue
from invoices.operations.orders import plan_instalments
from invoices.operations.payments import record_payment
from invoices.payments.states import with_state
from tests.invoices.billing_factories import TODAY, bill, make_billable_point

CORRECTION = {"reason": "Wrong reading", "today": TODAY, "user": None}


def standing(invoice, today=TODAY):
    found = with_state(Invoice.objects.all(), today=today).get(pk=invoice.pk)
    return found.state, str(found.outstanding)


def record(invoice, amount, day=TODAY):
    return record_payment(invoice=invoice, day=day, amount=Decimal(amount), today=TODAY, user=None)


def cancelled(invoice):
    return cancel(invoice=invoice, **CORRECTION)


def reissued(invoice):
    (replacement,) = reissue(invoice=invoice, **CORRECTION)
    return replacement


def instalments(amount="119.00", operator=None):
    """For October and November 2025, at a point whose year will cost 630.37 €."""
    point = make_billable_point(operator)
    plan_instalments(
        contract=point.contracts.get(),
        amount=Decimal(amount),
        first_month=date(2025, 10, 1),
        last_month=date(2025, 11, 1),
        user=None,
    )
    return bill(point, date(2025, 11, 30), today=date(2025, 12, 1))
