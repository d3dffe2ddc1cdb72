import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from netzportal.accounts.models import User
from netzportal.accounts.roles import Role
from netzportal.jobs.models import Job
from netzportal.jobs.running import run_waiting_jobs
from netzportal.tables import limits
from tariffs.models import VatRate

pytestmark = pytest.mark.usefixtures("db")
LIST = "/admin/tariffs/vatrate/"
IMPORT = LIST + "import/vat-rates/"
HEAD = "gültig ab;Steuersatz\n"


def send(client, url, data=None):
    """Posts, lets the job run, and gives the page that its progress leads to, and its address."""
    progress = client.post(url, data, headers={"accept-language": "en"}).url
    run_waiting_jobs()
    page = client.get(progress, follow=True, headers={"accept-language": "en"})
    return page.text, page.redirect_chain[-1][0] if page.redirect_chain else progress


def upload(client, content, name="rates.csv"):
    content = content.encode() if isinstance(content, str) else content
    return send(client, IMPORT, {"file": SimpleUploadedFile(name, content)})


def new_rates():
    return VatRate.objects.filter(valid_from__year=2040)


def test_an_import_is_previewed_then_confirmed_once(admin_client, admin_user):
    page, preview = upload(admin_client, HEAD + "2040-01-01;20,5")
    assert '<td class="text">01.01.2040</td><td class="text">20,5</td>' in page
    assert not new_rates()
    page, result = send(admin_client, preview)
    assert "The file has been imported" in page
    assert new_rates().get().history.get().history_user == admin_user
    assert send(admin_client, preview)[1] == result
    assert Job.objects.count() == 2


def test_the_number_format_is_asked_for_without_a_second_upload(admin_client):
    page, question = upload(admin_client, HEAD + "01.01.2040;7.000")
    assert "How are the numbers in this file written?" in page
    assert "row 2, Steuersatz" in send(admin_client, question, {"numbers": "de"})[0]
    send(admin_client, send(admin_client, question, {"numbers": "en"})[1])
    assert new_rates().get().percent == 7


def test_a_faulty_file_cannot_be_confirmed(admin_client):
    page, address = upload(admin_client, HEAD + "01.01.2040;20\nsoon;20")
    assert "row 3, gültig ab" in page
    assert admin_client.post(f"{IMPORT}?job={address.split('/')[-2]}").status_code == 404
    assert admin_client.post(f"{IMPORT}?job=nonsense").status_code == 404


def test_too_large_a_file_starts_no_job(admin_client, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_FILE", 5)
    response = admin_client.post(IMPORT, {"file": SimpleUploadedFile("a.csv", b"123456")})
    assert list(response.context["form"].errors) == ["file"]
    assert not Job.objects.exists()


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("url", [IMPORT + "?template=", LIST + "export/?format="])
def test_the_template_and_the_export_can_be_imported_again(admin_client, url, form):
    page, _address = upload(admin_client, admin_client.get(url + form).getvalue(), f"a.{form}")
    assert "The file holds nothing new" in page
    assert "01.07.2020" in page


def test_the_export_is_the_list_as_filtered(admin_client):
    link = "export/?valid_from__year=2020&amp;format=csv"
    assert link in admin_client.get(LIST + "?valid_from__year=2020").text
    file = admin_client.get(LIST + link.replace("amp;", "")).getvalue()
    assert file.decode("utf-8-sig").splitlines() == [HEAD.strip(), "01.07.2020;16"]
    assert admin_client.get(LIST + "export/?nonsense=1").status_code == 400
    assert admin_client.get(LIST + "export/?format=exe").status_code == 404


def test_viewers_export_but_do_not_import_and_others_do_neither(client, staff):
    client.force_login(staff(Role.VIEWER))
    assert IMPORT not in client.get(LIST).text
    assert client.get(IMPORT).status_code == 403
    assert client.get(LIST + "export/").getvalue().startswith(b"PK")
    client.force_login(staff())
    assert client.get(LIST + "export/").status_code == 403


def test_a_permission_lost_while_the_job_waits_stops_it(admin_client):
    admin_client.post(upload(admin_client, HEAD + "2040-01-01;20")[1])
    User.objects.update(is_superuser=False)
    run_waiting_jobs()
    assert Job.objects.first().state == "failed"
    assert not new_rates()


def test_warnings_are_shown_and_many_can_be_downloaded(admin_client):
    others = "".join(f";<i>{number}" for number in range(60))
    page, _address = upload(admin_client, f"{HEAD.strip()}{others}\n2040-01-01;20{';x' * 60}")
    assert "The column “&lt;i&gt;0” is not imported." in page
    assert "Download all 60 warnings" in page
    download = Job.objects.get().get_absolute_url() + "download/"
    assert admin_client.get(download).getvalue().startswith(b"PK")
