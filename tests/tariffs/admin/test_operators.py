from decimal import Decimal
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from netzportal.accounts.roles import Role
from tariffs import queries
from tariffs.exchange.quote_request import read_request
from tariffs.models import Operator, VatRate
from tests import samples
from tests.forms import form_data

RATES = "/admin/tariffs/vatrate/"


@pytest.fixture
def url(duesseldorf):
    return f"/admin/tariffs/operator/{duesseldorf.operator_id}/change/"


def submit(client, url, changes=None, form="operator_form"):
    return client.post(url, form_data(client.get(url), form) | (changes or {}))


def latest_changes(client, url):
    event = client.get(url).context["events"][0]
    return event.user.username, [row.cells for row in event.changes.rows]


def test_an_operator_has_history_but_none_for_an_untouched_form(admin_client, url):
    assert submit(admin_client, url).status_code == 302
    assert Operator.history.count() == 1
    submit(admin_client, url, {"city": "Düsseldorf"})
    history = url.replace("change", "history")
    assert latest_changes(admin_client, history) == ("admin", [["Ort", "–", "Düsseldorf"]])


def test_a_viewer_reads_an_operator_and_a_rate(client, staff, url):
    client.force_login(staff(Role.VIEWER))
    assert "40/3" in client.get(url).text
    assert client.get(f"{RATES}{VatRate.objects.last().pk}/change/").status_code == 200
    assert client.post(url, {}).status_code == 403


def test_edited_heating_weights_spread_the_kwh(admin_client, url):
    submit(admin_client, url, {"heating_weights_1": "70", "heating_weights_12": "260"})
    period = {"date": None, "period_start": "2024-07-01", "period_end": "2025-06-30"}
    quote = queries.published_quote(read_request(samples.HOUSEHOLD | period))
    assert [part.kwh for part in quote.parts] == [10333, 9667]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"heating_weights_1": "171"}, "zusammen 1.001"),
        ({"heating_weights_1": ""}, "alle zwölf"),
        ({"heating_weights_1": "0", "heating_weights_2": "320"}, "über 0"),
        ({"iban": "DE00 1234"}, "keine gültige IBAN"),
        ({"vat_id": "DE123"}, "keine gültige USt-IdNr."),
        ({"logo": SimpleUploadedFile("logo.png", b"<svg/>")}, "kein lesbares PNG"),
    ],
)
def test_a_faulty_operator_is_refused(admin_client, url, changes, words):
    assert words in submit(admin_client, url, changes).text


def test_a_vat_id_is_tidied_and_checked_only_when_it_changes(admin_client, url):
    Operator.objects.update(vat_id="DE123")
    assert submit(admin_client, url, {"city": "Düsseldorf"}).status_code == 302
    submit(admin_client, url, {"vat_id": "de 999 999 995"})
    assert Operator.objects.get().vat_id == "DE999999995"


def test_a_logo_is_uploaded_shown_kept_and_removed(admin_client, url, duesseldorf):
    picture = BytesIO()
    Image.new("RGB", (60, 20), "teal").save(picture, "JPEG")
    page = f"/price-sheets/{duesseldorf.pk}/"
    submit(admin_client, url, {"logo": SimpleUploadedFile("x.jpg", picture.getvalue())})
    submit(admin_client, url, {"city": "Düsseldorf"})
    assert "data:image/png;base64," in admin_client.get(page).text
    submit(admin_client, url, {"remove_logo": "on"})
    assert "data:image/png" not in admin_client.get(page).text


def test_a_new_vat_rate_applies_from_its_day_and_its_deletion_is_in_the_history(
    admin_client, duesseldorf
):
    admin_client.post(f"{RATES}add/", {"valid_from": "01.06.2025", "percent": "20,5"})
    quote = queries.published_quote(read_request(samples.HOUSEHOLD))
    assert (quote.vat_percent, quote.totals.vat) == (Decimal("20.5"), Decimal("108.59"))
    admin_client.post(f"{RATES}{VatRate.objects.last().pk}/delete/", {"post": "yes"})
    assert ["Satz in %", "20,5", "–"] in latest_changes(admin_client, f"{RATES}history/")[1]
