import pytest
from playwright.sync_api import expect

from tests import pdfs

CALCULATOR = "/calculator/duesseldorf/2025-01-01/"


def test_a_visitor_gets_the_statement_by_keyboard_without_javascript(open_page, duesseldorf):
    page = open_page(java_script_enabled=False, phone=True)
    page.get_by_role("link", name="Berechnen Netzgesellschaft Düsseldorf mbH 2025").press("Enter")
    page.get_by_label("Verbrauch in kWh").focus()
    page.keyboard.type("20.000")
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.type("Sonstige")
    page.get_by_role("button", name="Berechnen").press("Enter")

    expect(page.locator(".key-figures dd")).to_have_text(["529,72 €", "630,37 €"])
    expect(page.locator(".key-figures")).to_be_in_viewport()
    with page.expect_download() as download:
        page.get_by_role("link", name="Berechnung herunterladen").press("Enter")
    assert {"529,72", "630,37"} <= pdfs.figures(download.value.path().read_bytes())


@pytest.mark.parametrize("phone", [False, True], ids=["desktop", "phone"])
def test_the_public_pages_are_accessible_and_fit(open_page, duesseldorf, assert_accessible, phone):
    page = open_page(phone=phone)
    for path in (
        "/",
        CALCULATOR,
        f"{CALCULATOR}?kwh=x",
        f"{CALCULATOR}?kwh=9000&meter=G4&period_start=01.07.2024&period_end=31.03.2025",
        f"{CALCULATOR}?kind=rlm&kwh=120000000&kw=30000&concession=special&municipal_discount=on",
        f"/price-sheets/{duesseldorf.pk}/?gross=1",
        "/nowhere/",
    ):
        page.goto(path)
        assert_accessible(page)


def test_the_api_page_loads_from_our_own_host(open_page):
    expect(open_page("/api/v1/docs/").get_by_text("Price one exit point")).to_be_visible()
