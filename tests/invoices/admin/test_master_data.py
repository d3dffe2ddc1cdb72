from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from invoices.models import Contract, Customer, DeviceInstallation, ExitPoint, Municipality
from invoices.supply.load_profiles.operations import record_series
from invoices.supply.meter_data import operations as meter_data
from netzportal.accounts.roles import Role
from tests.invoices.factories import (
    SINCE,
    make_bare_point,
    make_contract,
    make_customer,
    make_meter,
    make_operator,
    make_point,
    malo_id,
)
from tests.invoices.supply.master_data.files import MODELS, everything, import_file, import_rows

NAMES = [model._meta.model_name for model in MODELS]
ADDRESS = {"street": "Weg 1", "postcode": "01234", "city": "Ort"}


def url(model, view, *args, **query):
    return reverse(f"admin:invoices_{model}_{view}", args=args, query=query)


def furnished(operator, word):
    municipality = Municipality.objects.create(
        operator=operator, name=f"{word}{Municipality.objects.count()}"
    )
    customer = make_customer(operator, name=word)
    point = make_point(operator, customer=customer, street=word, municipality=municipality)
    device = DeviceInstallation.objects.create(exit_point=point, device="modem", valid_from=SINCE)
    rows = (customer, municipality, point, point.contracts.get(), point.meters.get(), device)
    return dict(zip(NAMES, rows, strict=True))


@pytest.fixture
def own(db):
    return furnished(make_operator(), "Eigen")


@pytest.fixture
def foreign(db):
    return furnished(make_operator("geheim"), "Geheim")


@pytest.fixture
def clerk(client, staff):
    client.force_login(staff(Role.CLERK, operators=[make_operator()]))
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    return client


def errors(response):
    return response.context["adminform"].form.errors


def contract_form(own, **changes):
    return {
        "exit_point": own["exitpoint"].pk,
        "customer": own["customer"].pk,
        "valid_from": "01.07.2025",
        "capacity_system": "yearly",
    } | changes


@pytest.mark.parametrize("model", NAMES)
def test_limited_staff_reach_only_their_own(clerk, own, foreign, model):
    own["customer"].operators.add(foreign["exitpoint"].operator)
    for address in (
        url(model, "changelist"),
        url(model, "export", format="csv"),
        url(model, "change", own[model].pk),
        url(model, "history", own[model].pk),
        url(model, "add", exit_point=foreign["exitpoint"].pk, customer="x", end_previous=1),
    ):
        response = clerk.get(address)
        assert response.status_code == 200
        assert b"geheim" not in b"".join(response).lower()
    for view in ("change", "history", "delete"):
        assert clerk.get(url(model, view, foreign[model].pk)).status_code == 404


@pytest.mark.parametrize("model", NAMES)
def test_viewers_only_read_and_other_roles_see_nothing(client, staff, own, model):
    change = url(model, "change", own[model].pk)
    client.force_login(staff(Role.VIEWER))
    assert (client.get(change).status_code, client.post(change).status_code) == (200, 403)
    client.force_login(staff(Role.APPROVER))
    for address in (change, url(model, "changelist"), url(model, "history", own[model].pk)):
        assert client.get(address).status_code == 403


@pytest.mark.parametrize(
    ("model", "field"),
    [("contract", "customer"), ("contract", "exit_point"), ("exitpoint", "municipality")],
)
def test_autocompletes_offer_only_ones_own(clerk, own, foreign, model, field):
    query = {"app_label": "invoices", "model_name": model, "field_name": field, "term": "ei"}
    results = clerk.get(reverse("admin:autocomplete"), query).json()["results"]
    assert [result["id"] for result in results] == [str(own[field.replace("_", "")].pk)]


def test_anothers_point_or_customer_cannot_be_posted(clerk, own, foreign):
    response = clerk.post(url("contract", "add"), contract_form(foreign))
    assert set(errors(response)) == {"exit_point", "customer"}


def test_a_shared_customer_is_read_only_for_limited_staff(clerk, own, foreign):
    other = foreign["exitpoint"].operator
    own["customer"].operators.add(other)
    assert clerk.post(url("customer", "change", own["customer"].pk)).status_code == 403
    assert clerk.get(url("customer", "changelist", operators=other.pk)).status_code == 400
    listed = clerk.get(url("customer", "changelist", operator="geheim")).context["cl"].result_list
    own["customer"].operators.remove(other)
    unshared = clerk.get(url("customer", "changelist", operator="geheim")).context["cl"].result_list
    assert list(listed) == list(unshared)


@pytest.mark.parametrize(("model", "queries"), [*zip(NAMES, (8, 7, 9, 7, 7, 7), strict=True)])
def test_a_list_takes_the_same_queries_however_long(
    clerk, own, model, queries, django_assert_num_queries
):
    for _more in range(5):
        furnished(make_operator(), "Mehr")
    with django_assert_num_queries(queries):
        assert clerk.get(url(model, "changelist", q="mehr")).context["cl"].result_count == 5


def test_ids_are_checked_at_their_fields(clerk, own):
    operator = make_operator().pk
    point = ADDRESS | {"operator": operator, "kind": "slp", "profile": "heating"}
    wrong = {"malo_id": "51238696780", "melo_id": "DE1", "postcode": "1234"}
    assert set(errors(clerk.post(url("exitpoint", "add"), point | wrong))) == set(wrong)
    clerk.post(url("exitpoint", "add"), point | {"malo_id": "51238696781"})
    assert ExitPoint.objects.filter(malo_id="51238696781").exists()

    customer = ADDRESS | {"number": "N", "name": "N", "role": "supplier", "country": "de"}
    customer["operators"] = operator
    wrong = {"vat_id": "DE999999999", "dvgw_code": "123", "postcode": "1234"}
    assert set(errors(clerk.post(url("customer", "add"), customer | wrong))) == set(wrong)
    clerk.post(url("customer", "add"), customer | {"vat_id": "de 999999995"})
    assert Customer.objects.get(number="N").vat_id == "DE999999995"


def test_a_municipality_is_refused_twice(clerk, own):
    form = {"operator": make_operator().pk, "name": own["municipality"].name.upper()}
    assert list(errors(clerk.post(url("municipality", "add"), form))) == ["name"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({}, "valid_from"),
        ({"valid_from": "01.01.2019"}, "valid_to"),
        ({"valid_to": "01.01.2019"}, "valid_to"),
        ({"valid_from": "01.01.0001"}, "valid_from"),
        ({"end_previous": "on", "capacity_system": "daily"}, "capacity_system"),
    ],
)
def test_a_contract_is_refused_at_the_field(clerk, own, changes, field):
    before = everything()
    response = clerk.post(url("contract", "add"), contract_form(own, **changes))
    assert list(errors(response)) == [field]
    assert everything() == before


def test_the_database_refuses_overlaps_too(own):
    point = own["exitpoint"]
    for add in (
        lambda: make_contract(point),
        lambda: make_meter(point),
        lambda: point.devices.create(device="modem", valid_from=date(2030, 1, 1)),
    ):
        with pytest.raises(IntegrityError), transaction.atomic():
            add()


def test_a_move_ends_the_old_contract_the_day_before_and_shows_in_the_history(clerk, own):
    point = own["exitpoint"]
    response = clerk.post(url("contract", "add"), contract_form(own, end_previous="on"))
    assert response.url == url("exitpoint", "change", point.pk)
    assert [c.days for c in point.contracts.all()] == ["01.01.2020 – 30.06.2025", "01.07.2025 – …"]
    assert Contract.history.count() == 3
    ended = clerk.get(url("exitpoint", "history", point.pk)).context["events"][1]
    assert (ended.action, ended.user.username) == ("contract changed", "user1")
    assert ended.changes.rows[0].cells == ["Until", "–", "30.06.2025"]


def test_the_capacity_system_changes_only_with_the_year(clerk, own):
    own["exitpoint"] = make_point(kind="rlm")
    form = contract_form(own, end_previous="on", capacity_system="monthly")
    assert "calendar year" in errors(clerk.post(url("contract", "add"), form))["capacity_system"][0]
    assert (
        clerk.post(url("contract", "add"), form | {"valid_from": "01.01.2026"}).status_code == 302
    )


def test_a_meter_change_cannot_strand_a_reading(clerk, own):
    point = own["exitpoint"]
    reading = meter_data.ReadingEntry(exit_point_id=point.pk, date=date(2025, 8, 1), m3=Decimal(5))
    meter_data.record_readings([reading], user=None)
    address = url("meterinstallation", "add")
    form = {"exit_point": point.pk, "valid_from": "01.07.2025", "number": "N", "end_previous": "on"}
    assert "01.08.2025" in errors(clerk.post(address, form))["valid_from"][0]
    clerk.post(address, form | {"valid_from": "02.08.2025"})
    assert [meter.valid_to for meter in point.meters.all()] == [date(2025, 8, 1), None]


def test_the_page_marks_estimates_and_the_peak_in_constant_queries(clerk):
    point = make_point(kind="rlm", customer=make_customer(name="<b>Werk</b>"))
    hours = [Decimal(100)] * 743 + [Decimal(1234)]
    record_series(point, first_day=date(2025, 1, 1), kwh=hours, user=None)
    address = url("exitpoint", "change", point.pk)
    clerk.get(address)
    with CaptureQueriesContext(connection) as first:
        clerk.get(address)
    queries = len(first)
    february = meter_data.ConsumptionEntry(
        exit_point_id=point.pk,
        period_start=date(2025, 2, 1),
        period_end=date(2025, 2, 28),
        kwh=Decimal(70_000),
        kw=Decimal(200),
        quality="estimated",
    )
    meter_data.record_consumption([february], user=None)
    make_contract(point, valid_from=date(2019, 1, 1), valid_to=date(2019, 12, 31))
    with CaptureQueriesContext(connection) as second:
        page = clerk.get(address).text
    assert len(second) == queries
    assert "01/25: 75.534 kWh</title>" in page
    assert "02/25: 70.000 kWh (estimated or provisional)" in page
    assert "Peak: 1.234 kW" in page
    assert "<b>Werk" not in page


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("model", "kind"),
    [*zip(NAMES, ["customers", "municipalities", *["exit-points"] * 4], strict=True)],
)
def test_an_export_reads_back_unchanged(clerk, own, model, kind, form):
    make_bare_point(malo_id=malo_id(7))
    point = {"malo_id": malo_id(8), "customer_number": "007", "customer_name": '=1+1; "Söhne"'}
    import_rows(
        point | {"meter_number": "01", "devices": "modem+data_logger", "meter_digits": "5"},
        point | {"supply_from": "2025-01-01", "supply_to": "2025-05-31", "devices": "modem"},
        point | {"meter_number": "02", "meter_from": "2024-05-05", "meter": "G2.5"},
    )
    before, content = everything(), b"".join(clerk.get(url(model, "export", format=form)))
    outcome = import_file(content, kind)
    assert outcome.unchanged >= 1
    assert everything() == before

    if model == "exitpoint":
        exported = b"".join(clerk.get(url(model, "export", format="csv")))
        ExitPoint.objects.all().delete()
        Customer.objects.all().delete()
        import_file(content, kind)
        assert b"".join(clerk.get(url(model, "export", format="csv"))) == exported
