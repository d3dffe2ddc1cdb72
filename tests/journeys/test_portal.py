from datetime import date

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from netzportal.accounts.roles import Role
from tests import pdfs
from tests.invoices.billing_factories import (
    bill,
    billing_operator,
    make_billable_point,
    make_consumption,
)
from tests.invoices.portal.given import mailed_path, make_access


@pytest.fixture
def invoice(db):
    days = date(2024, 1, 1), date(2024, 12, 31)
    point = make_billable_point(billing_operator(), 18_000, *days)
    make_consumption(point)
    return bill(point)[-1]


def test_a_customer_accepts_an_invitation_and_downloads_the_invoice(open_page, staff, invoice):
    office = open_page(reverse("admin:portal_access_add"), user=staff(Role.CLERK))
    office.get_by_label("Kundennummer").fill(invoice.customer.number)
    office.get_by_role("button", name="Weiter").click()
    office.get_by_label("E-Mail-Adresse").fill("erika@kunden.example")
    office.get_by_role("button", name="Einladung senden").click()
    expect(office.get_by_text("wurde an erika@kunden.example gesendet")).to_be_visible()

    page = open_page(mailed_path(), phone=True, java_script_enabled=False)
    page.locator("[name=new_password1]").focus()
    page.keyboard.type("blaue Flamme 7")
    page.keyboard.press("Tab")
    page.keyboard.type("blaue Flamme 7")
    page.keyboard.press("Enter")
    page.get_by_role("link", name=invoice.number, exact=True).press("Enter")

    expect(page.locator(".key-figures .main dd")).to_have_text("630,37 €")
    expect(page.get_by_role("heading", name="Warum dieser Betrag?")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Rechnung herunterladen").press("Enter")
    assert {"529,72", "630,37"} <= pdfs.figures(download.value.path().read_bytes())


@pytest.mark.parametrize("phone", [False, True], ids=["desktop", "phone"])
def test_the_portal_is_accessible_and_fits(open_page, invoice, assert_accessible, phone):
    page = open_page("/portal/", user=make_access(invoice.customer).user, phone=phone)
    home = f"/portal/{invoice.customer_id}/"
    for path in ("", "?kind=slp", "invoices/", f"invoices/{invoice.pk}/", "tokens/"):
        assert page.goto(home + path).ok
        assert_accessible(page)
    page.goto(f"{home}exit-points/{invoice.exit_point.malo_id}/")
    page.get_by_role("button", name="Zählerstand senden").click()
    expect(page.get_by_role("alert")).to_be_in_viewport()
    assert_accessible(page)
