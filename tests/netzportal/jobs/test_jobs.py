import io
import sqlite3
from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage
from django.db import connection
from django.utils import timezone, translation
from python_calamine import CalamineWorkbook

from netzportal.accounts.roles import Role
from netzportal.faults import Refused
from netzportal.jobs import files
from netzportal.jobs.locks import worker_present
from netzportal.jobs.models import Job
from netzportal.jobs.running import MOST_ATTEMPTS, run_job, run_waiting_jobs
from netzportal.jobs.starting import start_job
from tariffs.models import VatRate
from tests.netzportal.jobs import work

pytestmark = pytest.mark.django_db
EN = {"accept-language": "en"}


def finished(function, *, user=None, title="Test", **arguments):
    job = start_job(function, user=user, title=title, **arguments)
    run_waiting_jobs()
    return Job.objects.get(pk=job.pk)


def no_space(*args):
    raise OSError(28, "No space left on device")


def test_a_job_runs_in_the_language_of_whoever_started_it():
    with translation.override("de"):
        job = start_job(work.add, user=None, title="Sum", a=1, b=2)
    run_waiting_jobs()
    job.refresh_from_db()
    assert (job.state, job.result["sum"], job.message) == ("done", 3, "ja")


def test_a_task_delivered_twice_runs_its_job_once():
    job = finished(work.add, a=1, b=2)
    run_job.call(str(job.pk))
    assert Job.objects.values_list("attempts", "finished_at").get() == (1, job.finished_at)


def test_a_job_that_keeps_killing_its_worker_is_given_up():
    start_job(work.add, user=None, title="Sum", a=1, b=2)
    Job.objects.update(attempts=MOST_ATTEMPTS, state="running")
    run_waiting_jobs()
    job = Job.objects.get()
    assert (job.state, job.result) == ("failed", {})
    assert "cut off 3 times" in job.message


def test_an_error_is_logged_under_the_id_that_staff_see_but_without_its_data(caplog):
    job = finished(work.crash, title="Erika Mustermann")
    assert job.state == "failed"
    assert str(job.pk) in job.message
    assert f"{job.pk} (tests.netzportal.jobs.work.crash) failed with ValueError" in caplog.text
    assert "Mustermann" not in caplog.text + job.message


def test_a_full_disk_is_explained_on_upload_and_in_the_job(monkeypatch):
    job = start_job(work.shout, user=None, title="Loud", source=ContentFile(b"a", "a.txt"))
    monkeypatch.setattr(FileSystemStorage, "_save", no_space)
    with pytest.raises(Refused, match="disk space"):
        start_job(work.shout, user=None, title="Loud", source=ContentFile(b"a", "a.txt"))
    run_waiting_jobs()
    job = Job.objects.get()
    assert (job.state, job.output.name) == ("failed", "")
    assert "disk space" in job.message


def test_only_its_starter_and_administrators_see_a_job(client, admin_client, staff):
    owner = staff(Role.VIEWER)
    job = finished(work.shout, user=owner, title="Secret", source=ContentFile(b"a", "a.txt"))
    urls = [job.get_absolute_url() + end for end in ("", "progress/", "download/")]
    client.force_login(staff(Role.VIEWER))
    assert [client.get(url).status_code for url in urls] == [404] * 3
    assert "Secret" not in client.get("/admin/jobs/job/").text
    client.force_login(owner)
    for each in (client, admin_client):
        assert each.get(urls[0]).status_code == 200
        assert each.get(urls[2]).getvalue() == b"A"
        assert "Secret" in each.get("/admin/jobs/job/").text
    assert "loud" not in job.output.name


def test_many_faults_are_shown_in_part_and_can_all_be_downloaded(admin_client):
    job = finished(work.refuse, count=1200)
    page = admin_client.get(job.get_absolute_url(), headers=EN).text
    assert page.count("&lt;b&gt;wrong") == 50
    assert "Download all 1.200 faults" in page
    file = admin_client.get(job.get_absolute_url() + "download/").getvalue()
    rows = CalamineWorkbook.from_filelike(io.BytesIO(file)).get_sheet_by_index(0).to_python()
    assert (len(rows), rows[-1]) == (1201, ["row 1199", "<b>wrong</b>"])


def test_the_page_of_a_waiting_job_reloads_without_scripts_and_misses_a_worker(admin_client):
    url = start_job(work.add, user=None, title="Sum", a=1, b=2).get_absolute_url()
    page = admin_client.get(url, headers=EN).text
    assert '<noscript><meta http-equiv="refresh"' in page
    assert "No worker can take the job" in page
    with worker_present():
        assert "Waiting for its turn" in admin_client.get(url, headers=EN).text


def test_health_fails_without_a_worker(client):
    response = client.get("/healthz")
    assert (response.status_code, response.json()["worker"]) == (503, "failing")
    with worker_present():
        assert set(client.get("/healthz").json().values()) == {"ok"}


def test_old_jobs_go_with_their_files_unless_another_job_needs_them():
    old = finished(work.shout, source=ContentFile(b"a", "a.txt"))
    waiting = start_job(work.shout, user=None, title="Again", source=old.source)
    files.clean_up(now=timezone.now() + timedelta(days=6))
    assert default_storage.exists(old.output.name)
    files.clean_up(now=timezone.now() + timedelta(days=8))
    assert list(Job.objects.all()) == [waiting]
    assert not default_storage.exists(old.output.name)
    assert default_storage.exists(old.source.name)


@pytest.mark.skipif(connection.vendor != "sqlite", reason="only SQLite has a single writer")
@pytest.mark.django_db(transaction=True)
def test_while_sqlite_is_held_pages_can_be_read_and_a_write_is_explained(admin_client):
    rate = VatRate.objects.create(valid_from="2040-01-01", percent=20)
    other = sqlite3.connect(connection.settings_dict["NAME"])
    other.execute("BEGIN IMMEDIATE")
    try:
        connection.cursor().execute("PRAGMA busy_timeout = 10")
        for page in ("", "add/", f"{rate.pk}/change/"):
            assert admin_client.get(f"/admin/tariffs/vatrate/{page}").status_code == 200
        data = {"valid_from": "2041-01-01", "percent": "21"}
        response = admin_client.post("/admin/tariffs/vatrate/add/", data, headers=EN)
    finally:
        other.close()
        connection.close()
    assert response.status_code == 503
    assert "your change was not saved" in response.text
