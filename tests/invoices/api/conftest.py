import pytest

from tests.invoices.api.partners import Partner
from tests.invoices.billing_factories import billing_operator
from tests.invoices.factories import make_customer


@pytest.fixture
def operator(db):
    return billing_operator()


@pytest.fixture
def customer(operator):
    return make_customer(operator)


@pytest.fixture
def partner(customer):
    return Partner(customer)
