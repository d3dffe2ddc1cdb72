from base64 import b32decode

from django_otp.oath import totp
from playwright.sync_api import expect


def test_staff_set_up_the_demanded_second_factor_on_a_phone(
    open_page, staff, settings, assert_accessible
):
    settings.STAFF_NEED_SECOND_FACTOR = True
    user = staff("viewer")
    page = open_page("/admin/", user=user, phone=True)
    assert_accessible(page)
    key = b32decode(page.inner_text("#key").replace(" ", ""))
    page.get_by_label("Code aus der App").fill(f"{totp(key):06}")
    page.get_by_label("Aktuelles Passwort").fill("secret")
    page.get_by_role("button", name="Zweiten Faktor einschalten").click()
    recovery_code = page.locator(".recovery-codes li").first.inner_text()
    assert_accessible(page)

    page = open_page("/admin/tariffs/operator/", user=user)
    page.get_by_label("Code aus der App").fill(recovery_code)
    page.keyboard.press("Enter")
    page.wait_for_url(lambda url: url.endswith("/admin/tariffs/operator/") and "?" not in url)
    expect(page.locator("#changelist")).to_be_visible()


def test_the_api_docs_work_under_their_content_policy(open_page):
    page = open_page("/api/v1/docs/")
    page.get_by_text("/api/v1/operators/", exact=True).first.click()
    expect(page.get_by_role("button", name="Try it out")).to_be_visible()
