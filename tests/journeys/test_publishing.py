from playwright.sync_api import expect

from netzportal.accounts.roles import Role
from tariffs.admin.pages.access import sheet_url
from tariffs.models import Operator, PriceSheet


def test_an_editor_prepares_next_years_sheet_and_an_approver_publishes_it(
    open_page, duesseldorf, staff
):
    Operator.objects.update(needs_second_approver=True)
    page = open_page(sheet_url(duesseldorf), user=staff(Role.TARIFF_EDITOR))
    page.get_by_text("± %").click()
    page.get_by_label("Preise ändern um").fill("10")
    page.get_by_role("button", name="Entwurf anlegen").click()
    expect(page.locator("#id_slp_energy_tiers-0-price")).to_have_value("3,1460")

    page.locator("#panel-slp [data-insert]").nth(1).click()
    page.keyboard.type("3.000")
    page.keyboard.press("Tab")
    page.keyboard.type("2,0000")
    expect(page.locator("[data-derived=slp_energy_tiers-2-gross]")).to_have_text("2,3800")
    page.get_by_role("tab", name="Texte").click()
    page.get_by_role("button", name="Text oder Fußnote").click()
    page.locator("#id_texts-0-section").select_option("intro")
    page.locator("#id_texts-0-text").fill("Neu im Jahr 2026")
    page.get_by_role("button", name="Entwurf speichern").click()

    expect(page.locator("#panel-slp .errorlist")).to_contain_text("3.000 liegt nicht über 4.000")
    page.locator("#id_slp_energy_tiers-2-up_to").fill("10.000")
    page.get_by_role("button", name="Entwurf speichern").click()
    expect(page.locator(".findings")).to_contain_text("die Vorzonen ergeben aber")

    draft = PriceSheet.objects.drafts().get()
    page = open_page(sheet_url(draft), user=staff(Role.APPROVER))
    page.get_by_role("link", name="Veröffentlichen").click()
    expect(page.get_by_text("Einfamilienhaus")).to_be_visible()
    page.get_by_label("vorläufig").check()
    page.get_by_role("button", name="Veröffentlichen").click()
    expect(page.locator(".errorlist")).to_contain_text("Bestätigen Sie jede Warnung")
    for box in page.locator("[name=acknowledged]").all():
        box.check()
    page.get_by_role("button", name="Veröffentlichen").click()
    expect(page.get_by_text("ist veröffentlicht")).to_be_visible()

    public = open_page("/price-sheets/duesseldorf/2026-01-01/")
    expect(public.get_by_text("Neu im Jahr 2026")).to_be_visible()
    expect(public.get_by_role("row", name="3 4.001 10.000 2,0000")).to_be_visible()
    expect(public.get_by_text("Diese Preise sind vorläufig")).to_be_visible()
