from datetime import date
from decimal import Decimal

import pytest

from invoices.models import Invoice, Municipality
from invoices.reports import concession, journal, revenue
from invoices.reports.selection import Basis, Selection
from tests.invoices.billing_factories import bill, billing_operator, make_invoice, pay
from tests.invoices.factories import make_customer, make_operator
from tests.invoices.operations.test_rlm import EXPECTED, plant
from tests.invoices.payments.given import cancelled, instalments, reissued

pytestmark = pytest.mark.django_db
REPORTS = [f"/admin/invoices/report/{name}/" for name in ("journal", "revenue", "concession")]


def selection(first=date(2025, 1, 1), last=date(2026, 12, 31), basis=Basis.ISSUED_ON):
    return Selection(Invoice.objects.all(), first, last, basis)


def booked(chosen):
    """Net, VAT and gross, which the page and the export must agree on."""
    rows = list(journal.entries(chosen))
    sums = [sum(getattr(row, name) for row in rows) for name in journal.AMOUNTS]
    subtotals = journal.subtotals(chosen)
    assert [sum(each) for each in zip(*(s.amounts for s in subtotals), strict=True)] == sums
    assert sum(each.rows for each in subtotals) == len(rows)
    return sums[:3]


def test_the_journal_counts_vat_once_whatever_instalments_were_paid():
    october, november = instalments()
    pay(october, "100.00")
    (final,) = bill(october.exit_point)
    assert booked(selection(last=date(2025, 12, 31))) == [200, 38, 238]
    assert booked(selection()) == [final.net, final.vat, final.gross]
    assert [(row.refers_to, row.vat) for row in journal.entries(selection())][2:] == [
        (None, final.vat),
        (october.number, -19),
        (november.number, -19),
    ]


def test_a_cancellation_undoes_its_original_and_the_settlement_of_its_instalments():
    october, _november = instalments()
    (final,) = bill(october.exit_point)
    replacement = reissued(final)
    assert booked(selection()) == [final.net, final.vat, final.gross]
    cancelled(replacement)
    assert booked(selection()) == [200, 38, 238]
    cancelled(october)
    assert booked(selection()) == [100, 19, 119]


def test_the_journal_keeps_a_customer_number_as_text():
    operator = billing_operator()
    make_invoice(operator, customer=make_customer(operator, number="1.50", name="null"))
    (row,) = journal.entries(selection())
    assert (row.customer_number, row.customer_name) == ("1.50", "null")


def test_revenue_leaves_out_instalments_and_what_was_cancelled():
    instalments()
    cancelled(make_invoice())
    bill(plant())
    months = revenue.by_month(selection(last=date(2025, 12, 31), basis=Basis.PERIOD_END))
    assert [{name: str(v) for name, v in each.amounts.items()} for each in months] == [
        {name: each[name] for name in revenue.AMOUNTS} for each in EXPECTED
    ]
    by_date = revenue.by_month(selection())
    assert [each.label for each in by_date if each.amounts["net"]] == ["01/2026"]


def test_the_concession_fee_is_summed_by_municipality_and_group():
    operator = billing_operator()
    town = Municipality.objects.create(operator=operator, name="Beispielstadt")
    for kwh in ("1000.1", "2000.2"):
        make_invoice(operator, kwh=kwh, municipality=town)
    make_invoice(operator, kwh=500, municipality=town, contract={"concession_exempt": True})
    cancelled(make_invoice(operator, municipality=town))
    bill(plant(operator=operator))
    assert [(row.municipality, *row[3:]) for row in concession.owed(selection())] == [
        ("No municipality", 5345000, 0, 0),
        ("Beispielstadt", Decimal("3500.3"), 500, Decimal("12.00")),
    ]


@pytest.mark.parametrize("url", REPORTS)
def test_a_report_shows_and_exports_the_users_operators_only(client, staff, url):
    invoice, other = make_invoice(), make_operator("other")
    amount = str(invoice.concession if "concession" in url else invoice.net).replace(".", ",")
    for operators, is_shown in (([invoice.operator], True), ([other], False)):
        client.force_login(staff("viewer", operators=operators))
        export = b"".join(client.get(url, {"format": "csv"}).streaming_content).decode()
        assert (amount in client.get(url).text, amount in export) == (is_shown, is_shown)
    page = client.get(url, {"operator": invoice.operator_id, "format": "csv"})
    assert list(page.context["form"].errors) == ["operator"]
    client.force_login(staff())
    assert client.get(url).status_code == 403


@pytest.mark.parametrize(
    "days", [("01.02.2025", "01.01.2025"), ("01.01.2001", "01.01.2025"), ("x", "31.12.9999")]
)
def test_an_unusable_period_is_refused(client, staff, days):
    client.force_login(staff("viewer"))
    page = client.get(REPORTS[1], {"first_day": days[0], "last_day": days[1]})
    assert page.context["form"].errors
