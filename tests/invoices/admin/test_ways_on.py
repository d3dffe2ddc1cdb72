"""Pages link to what staff do next, and say truly what there is."""

import pytest

from invoices.models import ExitPoint
from netzportal.accounts.roles import Role
from tests.forms import form_data
from tests.invoices.factories import make_customer, make_operator, make_point
from tests.invoices.portal.given import make_access
from tests.invoices.supply.master_data.files import import_file

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(("role", "may"), [(Role.CLERK, True), (Role.VIEWER, False)])
def test_only_those_who_may_are_led_to_an_estimate_and_an_invitation(client, staff, role, may):
    point, customer = make_point(make_operator()), make_customer()
    client.force_login(staff(role))
    for page, link in {
        f"exitpoint/{point.pk}": f"/admin/invoices/consumption/estimate/?exit_point={point.pk}",
        f"customer/{customer.pk}": f"/admin/portal/access/add/?customer={customer.pk}",
    }.items():
        assert (link in client.get(f"/admin/invoices/{page}/change/").text) is may
        assert client.get(link).status_code == (200 if may else 403)


def test_a_new_exit_point_opens_for_its_contract_and_meter(admin_client):
    url, operator = "/admin/invoices/exitpoint/add/", make_operator()
    form = admin_client.get(url)
    assert '<h2 class="page-title">Ausspeisepunkt hinzufügen' in form.text
    typed = {"malo_id": "51238696781", "street": "Probeweg 2", "postcode": "01234", "city": "Ort"}
    data = form_data(form, "exitpoint_form") | typed | {"operator": operator.pk}
    saved = admin_client.post(url, data)
    assert saved.url == f"/admin/invoices/exitpoint/{ExitPoint.objects.get().pk}/change/"


def test_a_customers_accesses_are_listed_alone(admin_client):
    own, _other = make_access(make_customer()), make_access(make_customer())
    listed = admin_client.get("/admin/portal/access/", {"customer": own.customer_id})
    assert list(listed.context["cl"].result_list) == [own]


@pytest.mark.parametrize(
    ("query", "words"),
    [("", "Diese Liste ist leer"), ("q=x", "passt nichts"), ("meter_data=missing", "passt nichts")],
)
def test_an_empty_list_says_whether_it_is_filtered(admin_client, query, words):
    page = admin_client.get(f"/admin/invoices/exitpoint/?{query}").text
    assert words in page
    assert ("unfiltered" in page) is not bool(query)


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("/admin/invoices/invoice/9/change/", "Zur Startseite"),
        ("/portal/9/invoices/9/", "Zum Kundenportal"),
        ("/price-sheets/9/", "Zu den Preisblättern"),
    ],
)
def test_an_error_page_leads_back_to_where_one_was(admin_client, address, words):
    response = admin_client.get(address)
    assert (response.status_code, words in response.text) == (404, True)


def test_staff_learn_that_an_invitation_went_to_a_file(admin_client, settings, tmp_path):
    settings.EMAIL_BACKEND, settings.EMAIL_FILE_PATH = "netzportal.mail.FolderBackend", tmp_path
    url = f"/admin/portal/access/add/?customer={make_customer().pk}"
    page = admin_client.post(url, {"email": "a@kunden.example", "language": "de"}, follow=True)
    assert "nicht gesendet" in page.text
    assert len(list(tmp_path.glob("*.eml"))) == 1


def test_the_templates_for_points_and_readings_work_together(admin_client, db):
    make_operator()
    for model, kind in (("exitpoint", "exit-points"), ("reading", "readings")):
        template = admin_client.get(f"/admin/invoices/{model}/import/{kind}/?template=csv")
        assert import_file(template.getvalue(), kind).created == 2
