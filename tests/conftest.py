from importlib import import_module

import pytest
from django.apps import apps
from django.contrib.auth.models import Group
from django.core.cache import cache
from django.utils import translation
from hypothesis import settings as hypothesis_settings

from netzportal.accounts.models import User
from tariffs.models import VatRate
from tariffs.operations.importing import import_sheet
from tests import samples

pytest_plugins = ["tests.processes"]
hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _isolated():
    """Messages are English outside requests, which are German unless they ask for English."""
    cache.clear()
    with translation.override("en"):
        yield


@pytest.fixture
def db(db):
    # A test that commits empties all tables afterwards, those filled by migrations too.
    if not VatRate.objects.exists():
        import_module("tariffs.migrations.0002_vat_rates").add_rates(apps, None)


@pytest.fixture
def load(db):
    """Imports a sample sheet, with changes as `samples.document` takes them."""
    return lambda name, changes=None: import_sheet(samples.sheet(name, changes)).stored


@pytest.fixture
def duesseldorf(load):
    """Both years are published; this is 2025."""
    load("duesseldorf-2024")
    return load("duesseldorf-2025")


@pytest.fixture
def staff(db):
    """Makes a staff member with roles, limited to `operators` where those are given."""

    def make(*roles, operators=None):
        user = User.objects.create_user(
            f"user{User.objects.count() + 1}",
            password="secret",
            is_staff=True,
            all_operators=operators is None,
        )
        user.groups.set(Group.objects.get(name=role) for role in roles)
        user.operators.set(operators or ())
        return user

    return make
