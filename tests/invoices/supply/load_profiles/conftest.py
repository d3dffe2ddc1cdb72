import pytest

from tests.invoices.factories import make_point


@pytest.fixture
def point(db):
    return make_point(kind="rlm")
