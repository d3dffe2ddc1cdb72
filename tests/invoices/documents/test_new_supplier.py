"""A new supplier's RLM invoice has only sums for the days of the former one."""

import json
from decimal import Decimal

import pytest

from invoices.api.working import line_document
from invoices.documents.storing import pdf_of, xml_of
from tests import pdfs
from tests.invoices.documents import kinds

pytestmark = pytest.mark.usefixtures("db")


def test_the_former_suppliers_months_are_one_row():
    invoice = kinds.rlm_new_supplier("yearly")
    former = invoice.exit_point.invoices.exclude(customer=invoice.customer)
    carried, own = invoice.content["rlm"]["months"]
    assert carried == {
        "start": "2026-01-01",
        "end": "2026-03-10",
        "kwh": "17496",
        "kw": "433",
        "kwh_so_far": "17496",
        "peak_so_far": "433",
        "net": str(sum(each.net for each in former)),
        "carried": True,
    }
    assert (own["kwh"], own["kwh_so_far"], own["peak_so_far"]) == ("5520", "23016", "500")
    assert "17.496 17.496 433 433" in pdfs.text(pdf_of(invoice))


@pytest.mark.parametrize("system", ["yearly", "monthly", "daily"])
@pytest.mark.parametrize("kind", [kinds.rlm_new_supplier, kinds.rlm_new_supplier_corrected])
def test_no_month_and_no_day_of_the_former_supplier_is_shown(kind, system):
    invoice = kind(system)
    stored = json.dumps([invoice.content, *map(line_document, invoice.lines.all())])
    printed = pdfs.text(pdf_of(invoice)) + xml_of(invoice).decode()
    for day in ("2026-01-31", "2026-02-01", "2026-03-02"):
        assert day not in stored
        assert ".".join(reversed(day.split("-"))) not in printed
    assert not {"211", "322"} & (pdfs.figures(pdf_of(invoice)) | set(stored.split('"')))


def test_daily_capacity_still_adds_up():
    line = kinds.rlm_new_supplier().lines.get(component="capacity")
    so_far = line_document(line)["year_so_far"]
    # (433 + 9 × 10) kW, with 20 €/kW for the first 500.
    assert so_far["carried"] == {
        "period_start": "2026-03-01",
        "period_end": "2026-03-10",
        "yearly_charge": "10460.00",
    }
    own = sum(Decimal(day["yearly_charge"]) for day in so_far["days"])
    assert own + 10460 == Decimal(so_far["subtotal"])


def test_a_correction_still_adds_up():
    line = kinds.rlm_new_supplier_corrected().lines.filter(component="capacity").first()
    parts = line_document(line)["corrects"]
    assert [each["period_end"] for each in parts] == ["2026-02-28", "2026-03-31"]
    total = sum(Decimal(each["year_so_far"]["so_far"]) for each in parts)
    assert total - Decimal(line.working["rlm"]["before"]) == line.amount > 0
