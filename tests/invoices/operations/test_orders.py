from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction
from hypothesis import given
from hypothesis import strategies as st

from invoices.billing.instalments import net_and_vat
from invoices.models import Deduction, ExitPoint, Invoice, ServiceOrder
from invoices.operations.cancelling import cancel, rebill, reissue
from invoices.operations.orders import order_service, plan_instalments, withdraw_order
from invoices.queries.affected import affected
from invoices.queries.proposals import proposed_instalment
from netzportal.faults import Refused
from tariffs.pricing.rounding import round_half_up
from tests.invoices.billing_factories import (
    TODAY,
    YEAR_START,
    bill,
    billing_operator,
    draft,
    make_billable_point,
    make_consumption,
    pay,
    try_to_issue,
)
from tests.invoices.factories import make_point

WHY = {"reason": "Irrtum", "today": TODAY, "user": None}
MARCH_31, MAY_5 = date(2025, 3, 31), date(2025, 5, 5)
SERVICES = [
    {"code": "sperrung", "label": "Sperrung", "price": "50.00"},
    {"code": "ausbau", "label": "Ausbau", "price": None},
]


@pytest.fixture
def point(db):
    return make_point(billing_operator(changes={"services": SERVICES}), since=YEAR_START)


def plan(point, amount="119", **fields):
    usual = {"first_month": YEAR_START, "last_month": None, "user": None}
    return plan_instalments(
        contract=point.contracts.get(), amount=Decimal(amount), **usual | fields
    )


def order(point, **fields):
    return order_service(
        **{"point": point, "day": MAY_5, "code": "sperrung", "user": None} | fields
    )


@given(st.integers(100, 10**8), st.sampled_from([0, 7, 16, 19]))
def test_an_instalments_vat_is_its_net_amount_times_the_rate(cents, percent):
    gross = Decimal(cents) / 100
    net, vat = net_and_vat(gross, Decimal(percent))
    assert vat == round_half_up(net * percent / 100)
    assert gross - (net + vat) in (0, Decimal("0.01"))


def test_instalments_come_due_month_by_month(point):
    plan(point, last_month=date(2025, 3, 15))
    (january,) = bill(point, date(2025, 2, 27))
    assert (january.kind, january.net, january.vat, january.amount_due) == (
        "instalment",
        100,
        19,
        119,
    )
    assert [each.period_end for each in bill(point, MAY_5)] == [date(2025, 2, 28), MARCH_31]


def test_the_settling_invoice_deducts_what_was_received_with_its_vat(point):
    plan(point)
    full, part, unpaid = bill(point, MARCH_31)
    pay(full)
    pay(part, "59.50")
    make_consumption(point)
    (yearly,) = bill(point)
    assert yearly.amount_due == Decimal("630.37") - Decimal("178.50")
    assert list(yearly.deductions.values_list("instalment", "net", "vat")) == [
        (full.pk, 100, 19),
        (part.pk, 50, Decimal("9.50")),
        (unpaid.pk, 0, 0),
    ]
    assert bill(point) == []
    with pytest.raises(IntegrityError), transaction.atomic():
        Deduction.objects.all().delete()
    with pytest.raises(Refused, match=yearly.number):
        cancel(invoice=full, **WHY)
    (again,) = reissue(invoice=yearly, **WHY)
    assert again.amount_due == yearly.amount_due


def test_the_first_invoice_settles_the_instalment_of_the_month_in_which_it_starts(point):
    plan(point)
    (january,) = bill(point, date(2025, 1, 31))
    make_consumption(point, start=date(2025, 1, 3))
    assert bill(point)[0].deductions.get().instalment == january


def test_a_reissued_instalment_keeps_its_payment_and_is_deducted(point):
    plan(point)
    (january,) = bill(point, date(2025, 1, 31))
    pay(january)
    make_consumption(point)
    draft(point)
    (again,) = reissue(invoice=january, **WHY)
    assert list(bill(point)[0].deductions.values_list("instalment", "gross")) == [(again.pk, 119)]


def test_a_payment_outdates_the_settling_draft_which_outdates_an_instalments(point):
    plan(point)
    (january,) = bill(point, date(2025, 1, 31))
    (february,) = draft(point, date(2025, 2, 28))
    make_consumption(point)
    (yearly,) = draft(point)
    pay(january)
    issued, problems = try_to_issue(february, yearly)
    assert (issued, [each.code for each in problems]) == ([], ["stale", "stale"])


def test_a_final_invoice_also_settles_instalments_beyond_the_contracts_end(point):
    plan(point)
    for instalment in bill(point, MARCH_31):
        pay(instalment)
    point.contracts.update(valid_to=date(2025, 1, 31))
    make_consumption(point, 3000, end=date(2025, 1, 31))
    (final,) = bill(point)
    assert final.amount_due == final.payable - 3 * 119 < 0
    assert affected(points=ExitPoint.objects.all()).affected == []


def test_rebilling_cancels_an_instalment_that_has_lost_its_contract(point):
    plan(point)
    *_kept, march = bill(point, MARCH_31)
    point.contracts.update(valid_to=date(2025, 2, 28))
    (change,) = affected(points=ExitPoint.objects.all()).affected
    assert (change.invoice_id, change.difference) == (march.pk, -119)
    assert rebill(operator=point.operator, point_ids=[point.pk], **WHY) == ([], [])
    assert point.invoices.in_force().count() == 2


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"amount": "0"}, "amount"),
        ({"amount": "10.001"}, "amount"),
        ({"last_month": date(2024, 12, 1)}, "last_month"),
        ({"first_month": date(2024, 1, 1), "last_month": date(2024, 12, 1)}, "first_month"),
        ({"first_month": MAY_5}, "first_month"),
    ],
)
def test_a_bad_plan_is_refused(point, fields, place):
    plan(point)
    with pytest.raises(Refused) as refusal:
        plan(point, **fields)
    assert [fault.place for fault in refusal.value.faults] == [place]


def test_the_proposal_is_a_twelfth_of_a_year_like_the_last(point):
    assert proposed_instalment(contract=point.contracts.get(), today=TODAY) is None
    winter = make_billable_point(point.operator, 9000, end=MARCH_31)
    assert proposed_instalment(contract=winter.contracts.get(), today=TODAY) == 53


def test_a_service_waits_for_the_next_invoice_and_is_billed_once(point):
    ordered = order(point, count=2)
    assert bill(point, MAY_5) == []
    make_consumption(point)
    (yearly,) = bill(point)
    assert (yearly.services, yearly.net) == (100, Decimal("629.72"))
    assert bill(point) == []
    with pytest.raises(Refused, match=yearly.number):
        withdraw_order(order=ordered)
    with pytest.raises(IntegrityError), transaction.atomic():
        ServiceOrder.objects.update(invoice=None)
    (again,) = reissue(invoice=yearly, **WHY)
    assert (again.services, again.service_orders.get()) == (100, ordered)


def test_a_days_services_share_an_invoice_of_their_own_and_are_due_again_when_it_is_cancelled(
    point,
):
    order(point, own_invoice=True)
    order(point, own_invoice=True)
    (invoice,) = bill(point, MAY_5)
    assert (invoice.kind, invoice.period_start, invoice.payable) == ("services", MAY_5, 119)
    cancel(invoice=invoice, **WHY)
    assert [each.replaces for each in bill(point, MAY_5)] == [invoice]


def test_a_service_does_not_wait_once_the_final_invoice_is_out(point):
    point.contracts.update(valid_to=MAY_5)
    make_consumption(point, end=MAY_5)
    bill(point)
    order(point)
    assert [each.kind for each in bill(point)] == ["services"]


def test_withdrawing_an_order_discards_its_draft(point):
    ordered = order(point, own_invoice=True)
    draft(point, MAY_5)
    withdraw_order(order=ordered)
    assert not Invoice.objects.exists()


@pytest.mark.parametrize(
    "fields",
    [{"code": "ausbau"}, {"count": 0}, {"day": date(2024, 5, 5)}, {"day": date(2030, 1, 1)}],
)
def test_a_bad_order_is_refused(point, fields):
    with pytest.raises(Refused) as refusal:
        order(point, **fields)
    assert [fault.place for fault in refusal.value.faults] == list(fields)
