"""The storage takes the start of a file, and then is full."""

import errno

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage

from invoices.models import ExitPoint, Invoice, InvoiceDocument
from netzportal.jobs.models import Job
from netzportal.jobs.running import run_waiting_jobs
from tests.faults import given
from tests.invoices.factories import make_operator
from tests.invoices.runs.given import drafted, issued, network

pytestmark = pytest.mark.usefixtures("db")
NOT_STORED = "could not be stored. The invoice itself is safe."


@pytest.fixture
def make_room(monkeypatch, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    save = FileSystemStorage._save

    def fail(storage, name, content):
        save(storage, name, ContentFile(content.read(100)))
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(FileSystemStorage, "_save", fail)
    return monkeypatch.undo


def test_a_run_is_issued_and_its_pdfs_follow_when_there_is_room(make_room, clerk, tmp_path):
    operator, points = network(2)
    run = issued(drafted(operator))
    run_waiting_jobs()
    given.assert_sound(points)
    assert not InvoiceDocument.objects.exists()
    assert not list(tmp_path.rglob("*.pdf"))
    pdf = f"/admin/invoices/invoice/{Invoice.objects.first().pk}/pdf/"
    assert NOT_STORED in clerk.get(pdf, follow=True).text

    def pack():
        progress = clerk.post(given.page_of(run), {"action": "zip"}).url
        run_waiting_jobs()
        return progress

    assert NOT_STORED in clerk.get(pack()).text
    make_room()
    assert clerk.get(pdf).content.startswith(b"%PDF")
    assert clerk.get(pack() + "download/").getvalue().startswith(b"PK")
    assert InvoiceDocument.objects.count() == 2
    given.assert_sound(points)


def test_an_upload_is_refused_at_its_field(make_room, clerk):
    make_operator()
    page = clerk.post(given.IMPORT, {"file": given.points_file(3)}).text
    assert "The file could not be stored. Ask your administrator" in page
    assert not Job.objects.exists()
    assert not ExitPoint.objects.exists()
