from io import BytesIO

import pytest
from django.urls import reverse

from invoices.models import Consumption, Reading
from invoices.supply.meter_data.importing import ConsumptionImporter, ReadingsImporter
from netzportal.accounts.roles import Role
from netzportal.faults import Refused
from netzportal.imports.importer import Upload
from netzportal.imports.running import run_import
from tests.invoices.factories import make_operator, make_point
from tests.invoices.supply.meter_data.given import FACTORS, counts, current, read, record, used

YEAR = ("2025-01-01", "2025-12-31")
NEXT_YEAR = {"period_start": "01.01.2026", "period_end": "30.06.2026"}


def url(name, *args, point=None):
    return reverse(f"admin:invoices_{name}", args=args) + (
        f"?exit_point={point.pk}" if point else ""
    )


@pytest.fixture
def point(db):
    point = make_point()
    record(read(point, "2024-12-31", 1000), read(point, "2025-12-31", 2000, **FACTORS))
    return point


@pytest.fixture
def clerk(client, staff):
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    client.force_login(staff(Role.CLERK))
    return client


def test_entering_consumption_returns_to_the_point(clerk, point):
    response = clerk.post(url("consumption_add", point=point), NEXT_YEAR | {"kwh": "6.000"})
    assert response.url == url("exitpoint_change", point.pk)
    row = Consumption.objects.latest("pk")
    assert (row.kwh, row.quality, row.recorded_by.username) == (6000, "measured", "user1")


def test_without_a_point_the_form_asks_for_its_marktlokation(clerk, point):
    add = url("reading_add")
    assert clerk.get(add, {"malo_id": point.malo_id}).url == url("reading_add", point=point)
    assert "No exit point has" in clerk.get(add, {"malo_id": "1"}).text
    assert clerk.get(add, {"exit_point": "x"}).status_code == 404


def test_an_unusual_reading_is_saved_once_just_that_warning_is_confirmed(clerk, point):
    add, data = url("reading_add", point=point), {"date": "30.06.2026", "m3": "9.000"}
    asked = clerk.post(add, data)
    tick = {"confirmed": asked.context["seal"]}
    assert "unusual" in asked.text
    assert clerk.post(add, data | tick | {"m3": "9.900"}).status_code == 200
    assert Reading.objects.count() == 2
    assert clerk.post(add, data | tick).status_code == 302
    assert Reading.objects.count() == 3


def test_a_refusal_shows_at_its_field(clerk, point):
    response = clerk.post(url("reading_add", point=point), {"date": "30.06.2026", "m3": "5"})
    assert "is lower than" in response.context["form"].errors["m3"][0]


def test_the_form_calculates_z_and_keeps_what_was_typed(clerk, point):
    data = {"help": "", "air_mbar": "1.012,04", "gas_mbar": "22", "m3": "2.500"}
    form = clerk.post(url("reading_add", point=point), data).context["form"]
    assert (form["z"].value(), form["m3"].value(), form.errors) == ("0,9674", "2.500", {})


def test_an_estimate_is_proposed_for_its_days_and_marked(clerk, point):
    page = url("consumption_estimate", point=point)
    form = clerk.get(page).context["form"]
    assert form["kwh"].value() == "10.878"
    data = NEXT_YEAR | {"reference": "Nobody home"}
    form = clerk.post(page, data | {"kwh": "10.878", "proposal": form["proposal"].value()}).context[
        "form"
    ]
    assert form["kwh"].value() == "6.346"
    clerk.post(page, data | {"kwh": "6.346", "proposal": form["proposal"].value()})
    assert Consumption.objects.get(quality="estimated").kwh == 6346


def test_an_estimate_over_a_measured_value_is_refused(clerk, point):
    data = {"period_start": "01.01.2025", "period_end": "31.12.2025", "kwh": "9", "reference": "x"}
    assert "Withdraw it first" in clerk.post(url("consumption_estimate", point=point), data).text


def test_a_corrected_reading_shows_its_working_and_what_it_superseded(clerk, point):
    old = Reading.objects.latest("date")
    clerk.post(url("reading_correct", old.pk), {"m3": "2.100", "reference": "<b>Typo</b>"})
    page = clerk.get(url("consumption_change", point.consumption.current().get().pk)).text
    for words in ("1.100 m³", "0,9674", "11,245 kWh/m³", "11.966 kWh", "superseded by this row"):
        assert words in page
    assert "&lt;b&gt;Typo" in page
    assert clerk.post(url("reading_correct", old.pk), {"m3": "1"}).url == url(
        "reading_change", old.pk
    )


def test_a_withdrawal_needs_a_reason_and_shows_who_gave_it(clerk, point):
    last = Reading.objects.latest("date")
    assert clerk.post(url("reading_withdraw", last.pk), {}).status_code == 200
    clerk.post(url("reading_withdraw", last.pk), {"reason": "Wrong house"})
    assert current(point) == []
    assert "(user1): Wrong house" in clerk.get(url("reading_change", last.pk)).text


def test_the_list_shows_superseded_rows_on_request(clerk, point):
    record(used(point, *YEAR, 11000), used(make_point(), *YEAR, 5))

    def listed(**query):
        rows = clerk.get(url("consumption_changelist"), query).context["cl"].result_list
        return [row.kwh for row in rows]

    assert listed() == [5, 11000]
    assert listed(state="superseded") == [10878]
    assert listed(state="all", q=point.malo_id) == [11000, 10878]
    assert listed(exit_point=point.pk) == [11000]


@pytest.mark.parametrize("model", ["consumption", "reading"])
def test_a_list_takes_a_fixed_number_of_queries(clerk, point, model, django_assert_num_queries):
    for other in [make_point() for _ in range(5)]:
        record(read(other, "2024-12-31", 0), read(other, "2025-12-31", 900, **FACTORS))
    with django_assert_num_queries(6):
        clerk.get(url(f"{model}_changelist"))


@pytest.mark.parametrize(
    ("model", "importer", "rows"),
    [("consumption", ConsumptionImporter, 1), ("reading", ReadingsImporter, 2)],
)
def test_an_export_imports_again_without_a_change(clerk, point, model, importer, rows):
    stream = BytesIO(clerk.get(url(f"{model}_export"), {"format": "csv"}).getvalue())
    assert counts(run_import(importer(), Upload(stream=stream, name="export.csv"))) == (0, 0, rows)
    with_old = clerk.get(url(f"{model}_export"), {"format": "csv", "state": "all"})
    with pytest.raises(Refused, match="includes superseded rows"):
        run_import(importer(), Upload(stream=BytesIO(with_old.getvalue()), name="export.csv"))


@pytest.mark.parametrize("model", [Consumption, Reading])
def test_other_operators_staff_see_nothing_and_viewers_change_nothing(client, staff, point, model):
    name, pk = model._meta.model_name, model.objects.latest("pk").pk
    writes = [
        url(f"{name}_add", point=point),
        url(f"{name}_correct", pk),
        url(f"{name}_withdraw", pk),
    ]
    writes.append(url("consumption_estimate", point=point))
    reads = [url(f"{name}_change", pk), url(f"{name}_history", pk)]
    client.force_login(staff(Role.CLERK, operators=[make_operator("elsewhere")]))
    assert {client.get(each).status_code for each in writes + reads} == {404}
    assert point.malo_id not in client.get(url(f"{name}_changelist")).text
    exported = client.get(url(f"{name}_export"), {"format": "csv"}).getvalue()
    assert point.malo_id.encode() not in exported
    client.force_login(staff(Role.VIEWER))
    assert {client.post(each).status_code for each in writes} == {403}
    assert client.get(reads[0]).status_code == 200
