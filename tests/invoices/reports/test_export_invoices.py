import json

import pytest
from django.core.management import CommandError, call_command

from invoices.documents.storing import pdf_of
from tests.invoices.billing_factories import draft, make_billable_point, make_invoice, pay
from tests.invoices.payments.given import cancelled

pytestmark = pytest.mark.django_db


def export(out, *more, operator="duesseldorf"):
    call_command("export_invoices", "--operator", operator, "--out", str(out), *more)


def test_a_json_line_holds_an_issued_invoice_with_its_totals(tmp_path):
    invoice, other = make_invoice(), make_invoice()
    pay(invoice, "30.37")
    cancelled(other)
    draft(make_billable_point())
    export(tmp_path / "out.jsonl")
    first, second, third = map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines())
    assert first["totals"] == {name: str(v) for name, v in invoice.totals._asdict().items()}
    assert (first["number"], first["malo_id"]) == (invoice.number, invoice.exit_point.malo_id)
    assert (first["period_start"], first["period_end"]) == ("2025-01-01", "2025-12-31")
    assert (first["outstanding"], second["state"]) == ("600.00", "cancelled")
    assert (third["cancels"], third["totals"]["payable"]) == (other.number, "-630.37")


def test_a_table_comes_with_the_stored_pdfs(tmp_path):
    invoice = make_invoice()
    export(tmp_path / "out.csv", "--pdf-dir", str(tmp_path / "new" / "pdfs"))
    assert ";630,37;" in (tmp_path / "out.csv").read_text()
    (pdf,) = (tmp_path / "new" / "pdfs").iterdir()
    assert invoice.number in pdf.name
    assert pdf.read_bytes() == pdf_of(invoice)


def test_an_unknown_operator_or_format_is_refused(tmp_path):
    make_invoice()
    with pytest.raises(CommandError, match="The short names are: duesseldorf"):
        export(tmp_path / "out.csv", operator="nobody")
    with pytest.raises(CommandError, match="must end in"):
        export(tmp_path / "out.txt")
    assert not list(tmp_path.iterdir())
