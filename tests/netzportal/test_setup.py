from django.contrib import admin
from django.core.management import call_command
from django.urls import reverse


def test_the_admin_and_the_schema_pass_their_checks(db, tmp_path):
    reverse("admin:index")
    assert admin.site.check(None) == []
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
