from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from django.utils import timezone

from invoices.api.models import Token
from invoices.api.tokens import create_token, revoke_token
from invoices.models import Customer
from netzportal.accounts.roles import Role
from netzportal.faults import Refused
from tests.invoices.api.partners import Partner, fault, in_threads
from tests.invoices.billing_factories import make_invoice
from tests.invoices.factories import make_customer, make_operator, make_point
from tests.samples import HOUSEHOLD

ADMIN = "/admin/partner_api/token/"


def test_the_command_prints_a_working_token_alone_and_it_is_not_stored(customer, client):
    output = StringIO()
    call_command("create_token", "--customer", customer.number, stdout=output)
    (secret,) = output.getvalue().split()
    assert secret not in str(list(Token.objects.values()))
    headers = {"Authorization": f"bearer {secret}"}
    assert client.get("/api/v1/invoices/", headers=headers).json()["results"] == []
    assert Token.objects.get().last_used_on == timezone.localdate()
    with pytest.raises(CommandError, match="no customer with the number"):
        call_command("create_token", "--customer", "nobody")


def test_a_token_needs_a_name_and_a_day_to_come(customer):
    with pytest.raises(Refused) as refusal:
        create_token(customer=customer, name=" ", expires_on=date(2025, 1, 1), today=date.max)
    assert [each.place for each in refusal.value.faults] == ["name", "expires_on"]


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("", "not_authenticated"),
        ("Basic YTpi", "not_authenticated"),
        ("Bearer ä", "not_authenticated"),
        ("Bearer np_wrong", "unknown_token"),
    ],
)
def test_a_bad_token_gets_a_401_but_does_not_spoil_a_public_route(partner, header, code):
    partner.headers["Authorization"] = header
    response = partner.get("invoices/")
    assert fault(response) == (401, code, None)
    assert response["WWW-Authenticate"].startswith("Bearer")
    assert partner.post("quotes/", HOUSEHOLD).status_code == 200


def test_a_token_works_through_its_last_day_and_until_it_is_revoked(customer):
    today = timezone.localdate()
    expired = Partner(customer, expires_on=today - timedelta(days=1))
    assert fault(expired.get("invoices/")) == (401, "expired_token", None)
    partner = Partner(customer, expires_on=today)
    assert partner.get("invoices/").status_code == 200
    revoke_token(token=partner.token)
    assert fault(partner.get("invoices/")) == (401, "revoked_token", None)


def test_a_read_only_token_cannot_submit(customer):
    partner = Partner(customer, read_only=True)
    assert partner.get("consumption/").status_code == 200
    assert fault(partner.post("consumption/", {})) == (403, "read_only", None)


def test_each_token_has_a_rate_limit_of_its_own(customer, settings, monkeypatch):
    monkeypatch.setattr("time.time", lambda: 1_800_000_015.0)
    settings.RATE_LIMITS = {"api": 1}
    one, other, stranger = Partner(customer), Partner(customer), Partner(customer)
    stranger.headers["Authorization"] = "Bearer wrong"
    callers = (stranger, stranger, one, other, one)
    answers = [each.get("invoices/") for each in callers]
    assert [each.status_code for each in answers] == [401, 429, 200, 200, 429]
    assert answers[-1]["Retry-After"] == "45"


@pytest.mark.django_db(transaction=True)
def test_a_first_read_does_not_wait_for_a_long_write(partner):
    with transaction.atomic():
        Customer.objects.update(city="Anderswo")
        (response,) = in_threads(lambda: partner.get("invoices/"))
    assert response.status_code == 200


def test_a_limited_clerk_gains_nothing_of_another_operator(customer, operator, staff):
    own = make_operator("elsewhere")
    point = make_point(own, customer=customer)
    invoice = make_invoice(operator, customer=customer)
    partner = Partner(customer, user=staff(Role.CLERK, operators=[own]))
    assert partner.listed("exit-points/", "malo_id") == [point.malo_id]
    assert partner.listed("invoices/", "number") == partner.listed("consumption/", "id") == []
    assert partner.get(f"invoices/{invoice.number}/pdf/").status_code == 404
    assert partner.get("exit-points/", changed_since="2020-01-01").json()["removed"] == []
    days = {"period_start": "2024-01-01", "period_end": "2024-12-31", "kwh": "1"}
    submitted = partner.post("consumption/", days | {"malo_id": invoice.exit_point.malo_id})
    assert submitted.status_code == 404


def test_a_clerk_sees_a_secret_once_and_revokes_the_token(client, customer, staff):
    client.force_login(staff(Role.CLERK))
    created = client.post(f"{ADMIN}add/", {"customer": customer.number, "name": "<b>ERP</b>"})
    secret, page = created.context["secret"], f"{ADMIN}{Token.objects.get().pk}/change/"
    assert secret in created.text
    assert "no-store" in created["Cache-Control"]
    for later in (client.get(page).text, client.get(ADMIN).text):
        assert "&lt;b&gt;ERP" in later
        assert secret not in later
    client.post(page)
    assert Token.objects.get().revoked_at


def test_a_viewer_neither_creates_nor_revokes(client, partner, staff):
    client.force_login(staff(Role.VIEWER))
    page = f"{ADMIN}{partner.token.pk}/change/"
    answers = client.get(page), client.post(page), client.get(f"{ADMIN}add/")
    assert [each.status_code for each in answers] == [200, 403, 403]


def test_a_limited_clerk_handles_only_tokens_within_their_operators(client, customer, staff):
    own = make_operator("elsewhere")
    clerk = staff(Role.CLERK, operators=[own])
    client.force_login(clerk)
    foreign = client.post(f"{ADMIN}add/", {"customer": customer.number, "name": "ERP"})
    assert list(foreign.context["form"].errors) == ["customer"]
    customer.operators.add(own)
    whole, limited, sole = Partner(customer), Partner(customer, user=clerk), make_customer(own)
    visible = [Partner(sole).token, limited.token]
    assert list(client.get(ADMIN).context["cl"].result_list) == visible
    assert client.post(f"{ADMIN}{whole.token.pk}/change/").status_code == 404
