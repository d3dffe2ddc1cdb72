import pytest
from django.template.loader import render_to_string


@pytest.mark.parametrize("path", ["/", "/nowhere/", "/account/login/", "/admin/login/"])
def test_public_pages_have_the_strict_policy(client, db, path):
    policy = client.get(path)["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy


def test_the_admin_runs_no_inline_script(admin_client):
    directives = admin_client.get("/admin/")["Content-Security-Policy"].split("; ")
    assert "script-src 'self' 'unsafe-eval'" in directives


def test_legal_links_are_on_every_page_once_they_are_set(client, db, settings):
    assert "Impressum" not in client.get("/").text
    settings.IMPRINT_URL = "https://example.org/impressum"
    settings.PRIVACY_URL = "https://example.org/datenschutz"
    for page in (client.get("/").text, client.get("/nowhere/").text, render_to_string("500.html")):
        assert f'href="{settings.IMPRINT_URL}"' in page
        assert f'href="{settings.PRIVACY_URL}"' in page
