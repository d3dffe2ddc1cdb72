from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from pathlib import Path
from threading import Barrier

import pytest
from django.core.files.storage import FileSystemStorage
from django.db import connection

from invoices.documents import e_invoice
from invoices.documents.storing import (
    StorageFault,
    file_name,
    pdf_of,
    render_missing,
    xml_of,
)
from invoices.models import Invoice, InvoiceDocument
from netzportal.faults import Refused
from tests.invoices.documents import kinds
from tests.invoices.supply.meter_data.given import record, used


@pytest.fixture
def files(db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    return lambda: sorted(path for path in tmp_path.rglob("*") if path.is_file())


def test_the_first_download_stores_both_files_with_their_hashes(files, monkeypatch):
    invoice = kinds.instalment()
    pdf = pdf_of(invoice)
    monkeypatch.delattr(e_invoice, "zugferd")
    assert [pdf_of(invoice), xml_of(invoice)] == [path.read_bytes() for path in files()]
    assert InvoiceDocument.objects.get().pdf_sha256 == sha256(pdf).hexdigest()


def test_documents_need_no_local_folder(db, settings):
    memory = {"BACKEND": "django.core.files.storage.InMemoryStorage"}
    settings.STORAGES = settings.STORAGES | {"default": memory}
    assert pdf_of(kinds.instalment()).startswith(b"%PDF")


def test_two_that_render_at_once_hand_out_the_same_file(transactional_db, files, monkeypatch):
    invoice, both_rendered, zugferd = kinds.instalment(), Barrier(2), e_invoice.zugferd

    def differing(invoice):
        pdf, xml = zugferd(invoice)
        return pdf + b"%" * both_rendered.wait(60), xml

    def download(_thread):
        try:
            return pdf_of(invoice)
        finally:
            connection.close()

    monkeypatch.setattr(e_invoice, "zugferd", differing)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(download, range(2))
    pdf, _xml = files()
    assert first == second == pdf.read_bytes()


@pytest.mark.parametrize("fails_loudly", [True, False])
def test_a_write_that_breaks_off_leaves_nothing_and_can_be_repeated(
    files, monkeypatch, fails_loudly
):
    invoice, save = kinds.instalment(), FileSystemStorage._save

    def full_disk(storage, name, content):
        name = save(storage, name, content)
        if name.endswith(".xml"):
            Path(storage.path(name)).write_bytes(b"<?xml")
            if fails_loudly:
                raise OSError(28, "No space left on device")
        return name

    with monkeypatch.context() as patch:
        patch.setattr(FileSystemStorage, "_save", full_disk)
        with pytest.raises(StorageFault, match=f"{invoice.number} could not be stored"):
            pdf_of(invoice)
    assert files() == []
    assert not InvoiceDocument.objects.exists()
    assert pdf_of(invoice).startswith(b"%PDF")


def test_a_changed_or_missing_file_is_neither_handed_out_nor_replaced(files):
    invoice = kinds.instalment()
    original = pdf_of(invoice)
    pdf, xml = files()
    pdf.write_bytes(original + b" ")
    xml.unlink()
    with pytest.raises(StorageFault, match="changed or damaged"):
        pdf_of(invoice)
    pdf.write_bytes(original)
    assert pdf_of(invoice) == original
    with pytest.raises(StorageFault, match="missing or cannot be read"):
        xml_of(invoice)
    assert files() == [pdf]


def test_a_worker_renders_only_issued_invoices_without_a_document(files):
    first = kinds.instalment()
    record(used(first.exit_point, "2025-01-01", "2025-03-31", "9000"))
    kinds.drafts(first.exit_point, "2025-03-31")
    pdf_of(first)
    reported = []
    assert render_missing(Invoice.objects.all(), lambda *both: reported.append(both)) == 1
    assert reported == [(1, 3), (2, 3), (3, 3)]
    assert render_missing(list(Invoice.objects.all())) == 0
    assert len(files()) == 4


def test_a_draft_has_no_stored_pdf_and_no_xml(files):
    (draft,) = kinds.drafts(kinds.household(), "2025-12-31")
    for fetch in (pdf_of, xml_of, lambda each: xml_of(each, xrechnung=True)):
        with pytest.raises(Refused, match="Issue it first"):
            fetch(draft)
    assert files() == []


def test_a_file_name_is_safe_whatever_the_number():
    assert file_name(Invoice(number='../R "1"\n'), "pdf") == "Rechnung-___R__1__.pdf"
    assert file_name(Invoice(pk=7), ".pdf") == "Entwurf-7.pdf"
