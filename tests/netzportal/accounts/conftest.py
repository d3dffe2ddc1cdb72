import pytest

from netzportal.accounts.models import User


@pytest.fixture
def erika(db):
    """A customer's user."""
    return User.objects.create_user("erika@example.org", "erika@example.org", "secret")


@pytest.fixture
def log_in(client):
    def post(name, password="secret", *, at="/account/login/", address="192.0.2.1"):
        return client.post(at, {"username": name, "password": password}, REMOTE_ADDR=address)

    return post
