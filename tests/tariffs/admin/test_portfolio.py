from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from netzportal.accounts.roles import Role
from netzportal.jobs.running import run_waiting_jobs
from netzportal.notation import german, signed
from tariffs import queries
from tariffs.exchange.quote_request import read_request
from tariffs.models import PriceSheet
from tariffs.pricing.quote import Pricer

PAGE = "/admin/tariffs/portfoliorun/"
EN = {"accept-language": "en"}
ROWS = (
    b"Name;Netzbetreiber;Datum;Art;kWh\n"
    b"<Haus>;duesseldorf;01.01.2025;SLP;20000\nHof;duesseldorf;01.01.2025;SLP;viel\n"
)


@pytest.fixture
def viewer(client, staff):
    client.force_login(staff(Role.VIEWER))
    return client


def submit(client, content=ROWS, **fields):
    data = {"file": SimpleUploadedFile("list.csv", content), "output": "csv"} | fields
    return client.post(PAGE, data, headers=EN)


def priced(client, content=ROWS, **fields):
    progress = submit(client, content, **fields).url
    run_waiting_jobs()
    return client.get(progress, follow=True, headers=EN)


def net(year):
    request = {"operator": "duesseldorf", "date": f"{year}-01-01", "kind": "slp", "kwh": "20000"}
    pricer = Pricer(queries.published_book("duesseldorf"), read_request(request).terms)
    return pricer.price(Decimal(20000), None).totals.net


def test_a_viewer_gets_the_revenue_the_failed_rows_and_the_file(viewer, duesseldorf):
    assert PAGE in viewer.get("/admin/").text
    page = priced(viewer)
    assert f"<dd>{german(net(2025))} €</dd>" in page.text
    assert "row 3, kWh" in page.text
    file = viewer.get(page.context["job"].get_absolute_url() + "download/").getvalue().decode()
    assert f";{german(net(2025))};" in file.splitlines()[1]


def test_two_versions_show_the_change_and_who_is_hit_hardest(viewer, duesseldorf):
    cheap, dear = sorted(PriceSheet.objects.all(), key=lambda sheet: net(sheet.valid_from.year))
    page = priced(viewer, before=cheap.pk, after=dear.pk).text
    assert f"<dd>{signed(abs(net(2025) - net(2024)))} €</dd>" in page
    assert page.count("&lt;Haus&gt; (row 2)") == 2


def test_one_version_alone_is_refused(viewer, duesseldorf):
    assert "two different versions" in submit(viewer, before=duesseldorf.pk).text


def test_the_template_can_be_priced_as_it_is(viewer, duesseldorf):
    result = priced(viewer, viewer.get(PAGE + "?template=xlsx").getvalue()).context["job"].result
    assert (result["priced"], result["failed"]) == (2, 0)


def test_staff_are_limited_to_their_operators(client, staff, duesseldorf):
    client.force_login(staff(Role.VIEWER, operators=[]))
    assert duesseldorf.operator.name not in client.get(PAGE).text
    first, second = PriceSheet.objects.all()
    refused = submit(client, before=first.pk, after=second.pk)
    assert set(refused.context["form"].errors) == {"before", "after"}
    assert "You may not work with the operator" in priced(client).text


def test_staff_who_may_not_view_sheets_are_kept_out(client, staff):
    client.force_login(staff())
    assert client.get(PAGE).status_code == 403
