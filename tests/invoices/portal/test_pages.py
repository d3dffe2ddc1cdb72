from datetime import date
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from invoices.customer_scope import Reach
from invoices.documents.storing import file_name, pdf_of
from invoices.portal import archives, paging
from invoices.portal.outlook import outlook_of
from invoices.portal.usage import own_consumption
from netzportal.jobs.running import run_waiting_jobs
from tests.invoices.billing_factories import (
    bill,
    billing_operator,
    draft,
    make_billable_point,
    make_consumption,
    make_invoice,
    pay,
)
from tests.invoices.factories import make_customer, make_point
from tests.invoices.portal.given import Visitor

YEAR_2024 = {"start": date(2024, 1, 1), "end": date(2024, 12, 31)}


@pytest.fixture
def operator(db):
    return billing_operator()


@pytest.fixture
def visitor(operator):
    return Visitor(make_customer(operator))


@pytest.fixture
def invoice(operator, visitor):
    """For 2025, after one for 2024."""
    point = make_billable_point(operator, 18_000, customer=visitor.customer, **YEAR_2024)
    bill(point, YEAR_2024["end"], today=date(2025, 1, 15))
    make_consumption(point)
    return bill(point)[0]


def test_pages_need_a_login_and_are_not_cached(visitor, invoice, client):
    pages = [(name,) for name in ("points", "invoices", "tokens")]
    pages += [("point", invoice.exit_point.malo_id), ("invoice", invoice.pk)]
    pages += [("document", invoice.pk, "xml"), ("invoice-export", "xlsx")]
    for page in pages:
        response = visitor.get(*page)
        assert (response.status_code, "no-store" in response["Cache-Control"]) == (200, True)
        assert client.get(visitor.url(*page)).url.startswith("/account/login/")


def test_empty_pages_say_what_to_expect(operator, visitor):
    assert "No exit point is registered" in visitor.read("points")
    assert "There is no invoice yet" in visitor.read("invoices")
    point = make_point(operator, customer=visitor.customer)
    assert "No consumption is known" in visitor.read("point", point.malo_id)


def test_a_draft_is_not_found(operator, visitor):
    (unissued,) = draft(make_billable_point(operator, customer=visitor.customer))
    assert visitor.get("invoice", unissued.pk).status_code == 404


def test_the_chart_sets_a_year_against_the_one_before(visitor, invoice):
    context = visitor.get("point", invoice.exit_point.malo_id).context
    january = {series.name: series.values[0] for series in context["chart"].series}
    assert january == {"2025": 3400, "2024": 3060}
    assert context["trend"] == "In 2025 you used 20.000 kWh, and 18.000 kWh the year before."


def test_an_invoice_shows_its_working_and_the_causes_of_its_change(visitor, invoice):
    response = visitor.get("invoice", invoice.pk)
    rows = response.context["comparison"]["causes"].rows
    titles = ["Last invoice", "Quantity", "Prices", "VAT", "This invoice"]
    assert [row.cells[0] for row in rows] == titles
    assert rows[-1].cells[1] == "630,37"
    assert "529,72" in response.text


def test_the_outlook_prices_the_same_consumption_on_both_sheets(load):
    operator = load("duesseldorf-2024").operator
    point = make_billable_point(operator, start=date(2023, 1, 1), end=date(2023, 12, 31))
    reach = Reach(point.contracts.get().customer)

    def outlook():
        return outlook_of(reach, point, own_consumption(reach, point), today=date(2024, 11, 1))

    assert "not been published" in outlook()["obstacle"]
    load("duesseldorf-2025", {"status": "provisional"})
    found = outlook()
    assert (str(found["then"]), found["provisional"]) == ("630.37", True)
    assert found["now"] != found["then"]
    point.contracts.update(valid_to=date(2024, 12, 31))
    assert outlook() is None


def test_a_year_comes_as_a_zip_of_the_stored_pdfs(operator, visitor, invoice):
    make_invoice(operator)
    with ZipFile(BytesIO(visitor.post("zip", year="2026").getvalue())) as archive:
        assert archive.namelist() == [file_name(invoice, "pdf")]
        assert archive.read(file_name(invoice, "pdf")) == pdf_of(invoice)
    assert visitor.post("zip", year="2019").status_code == 409


def test_a_large_zip_is_packed_by_a_job_for_its_owner_alone(visitor, invoice, monkeypatch):
    monkeypatch.setattr(archives, "MOST_AT_ONCE", 0)
    page = visitor.post("zip", year="2026").url
    assert visitor.post("zip", year="2026").url == page
    assert visitor.client.get(f"{page}download/").status_code == 404
    assert "being packed" in visitor.client.get(page).text
    run_waiting_jobs()
    assert f"{page}download/" in visitor.client.get(page).text
    packed = visitor.client.get(f"{page}download/").getvalue()
    assert ZipFile(BytesIO(packed)).namelist() == [file_name(invoice, "pdf")]
    assert Visitor(visitor.customer).client.get(f"{page}download/").status_code == 404


# On PostgreSQL a second connection writes the progress, and must see the job.
@pytest.mark.django_db(transaction=True)
def test_the_page_of_a_zip_shows_how_far_it_is(visitor, invoice, monkeypatch):
    def look_while_packing(stream, invoices, progress):
        progress(1200, 3000)
        seen.append(visitor.client.get(page).text)

    monkeypatch.setattr(archives, "MOST_AT_ONCE", 0)
    monkeypatch.setattr(archives, "write_zip", look_while_packing)
    monkeypatch.setattr("netzportal.jobs.running.PROGRESS_SECONDS", -1)
    page, seen = visitor.post("zip", year="2026").url, []
    run_waiting_jobs()
    assert "1.200 of 3.000 invoices" in seen[0]


def test_a_damaged_document_is_explained_and_not_handed_out(visitor, invoice):
    pdf_of(invoice)
    invoice.document.pdf.storage.delete(invoice.document.pdf.name)
    response = visitor.get("document", invoice.pk, "pdf")
    assert (response.status_code, "try again later" in response.text) == (503, True)


def test_lists_are_searched_filtered_paged_and_exported(operator, visitor, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SIZE", 2)
    streets = ("Hauptstraße 1", "Hauptstraße 2", "=Feldweg 3")
    first, second, third = (
        make_invoice(operator, customer=visitor.customer, street=street) for street in streets
    )
    pay(second)
    third.exit_point.contracts.update(valid_to=date(2025, 12, 31))

    def found(name, **query):
        return [row.exit_point.street for row in visitor.get(name, **query).context["page"].rows]

    assert found("points", q="hauptstr.") == found("points", supply="current") == list(streets[:2])
    assert found("points", page=2) == found("points", supply="ended") == [streets[2]]
    assert found("points", kind="rlm") == found("points", page="x") == found("points", q="\0") == []
    assert found("invoices", state="paid") == found("invoices", q=second.number) == [streets[1]]
    assert found("invoices", q=first.exit_point.malo_id, year=2026) == [streets[0]]
    _head, row = visitor.read("point-export", "csv", supply="ended").splitlines()
    assert ";'=Feldweg 3;" in row
    _head, row = visitor.read("invoice-export", "csv", state="paid").splitlines()
    assert row.endswith(";630,37;630,37;0,00")


@pytest.mark.parametrize(
    ("page", "queries"),
    [
        (("points",), 6),
        (("invoices",), 7),
        (("point-export", "csv"), 5),
        (("consumption-export", "csv"), 5),
        (("invoice-export", "csv"), 5),
    ],
)
def test_a_list_takes_the_same_queries_however_long_it_is(operator, visitor, page, queries):
    for _point in range(8):
        make_invoice(operator, customer=visitor.customer)
    with CaptureQueriesContext(connection) as captured:
        visitor.read(*page)
    assert len(captured) == queries
