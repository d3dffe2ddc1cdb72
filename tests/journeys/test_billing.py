from playwright.sync_api import expect

from invoices.models import Invoice
from tests.invoices.factories import make_point
from tests.invoices.runs.given import network, work


def test_a_clerk_starts_a_run_mends_a_point_issues_the_run_and_opens_a_pdf(open_page, staff):
    operator, points = network(2)
    unread = make_point(operator, since=points[0].consumption.get().period_start)
    page = open_page("/admin/", user=staff("billing clerk"))

    def wait_for_the_run():
        expect(page.get_by_role("progressbar")).to_be_visible()
        work()
        expect(page.get_by_role("heading", name="Summen")).to_be_visible(timeout=30_000)

    page.get_by_role("link", name="Abrechnungslauf starten").click()
    page.get_by_label("Abrechnen bis").fill("31.12.2025")
    page.get_by_role("button", name="Rechnungen entwerfen").click()
    wait_for_the_run()
    run_url = page.url
    expect(page.locator(".key-figures .main")).to_contain_text("1.260,74 €")
    expect(page.locator("#unbilled")).to_contain_text(unread.malo_id)

    page.locator("#unbilled td:last-child a").click()
    page.fill("[name=kwh]", "20.000")
    page.get_by_role("button", name="Speichern").click()
    page.wait_for_url("**/exitpoint/**")
    page.goto(run_url)
    page.get_by_role("button", name="Neu entwerfen").click()
    wait_for_the_run()
    expect(page.locator("#unbilled")).to_have_count(0)

    page.get_by_label("Ich habe den Lauf geprüft").check()
    page.get_by_role("button", name="3 Rechnungen ausstellen").click()
    wait_for_the_run()
    invoice = Invoice.objects.issued().get(exit_point=unread)
    page.get_by_role("link", name=invoice.number).click()
    expect(page.locator(".key-figures .main")).to_contain_text("630,37 €")
    pdf = page.request.get(page.get_by_role("link", name="PDF öffnen").get_attribute("href"))
    assert pdf.body() == invoice.document.pdf.read()
