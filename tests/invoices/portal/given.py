"""Portal users, and points that have changed hands."""

import re
from datetime import date

from django.core import mail
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from invoices.portal.models import Access
from netzportal.accounts.models import User
from tests.invoices.billing_factories import billing_operator
from tests.invoices.factories import make_contract, make_customer, make_point

MOVE = date(2025, 7, 1)


def make_access(customer, user=None, operators=None):
    email = f"person{User.objects.count()}@kunden.example"
    user = user or User.objects.create_user(email, email, "secret", language="en")
    access = Access.objects.create(
        customer=customer,
        email=user.email,
        user=user,
        accepted_at=timezone.now(),
        is_limited=operators is not None,
    )
    access.operators.set(operators or ())
    return access


def client_of(user):
    client = Client(headers={"Accept-Language": "en"})
    client.force_login(user)
    return client


class Visitor:
    """Someone who is logged in for a customer."""

    def __init__(self, customer, operators=None):
        self.customer, self.access = customer, make_access(customer, operators=operators)
        self.client = client_of(self.access.user)

    def url(self, name, *arguments):
        return reverse(f"portal:{name}", args=[self.customer.pk, *arguments])

    def get(self, name, *arguments, **query):
        return self.client.get(self.url(name, *arguments), query)

    def post(self, name, /, *arguments, **data):
        return self.client.post(self.url(name, *arguments), data)

    def read(self, name, *arguments, **query):
        response = self.get(name, *arguments, **query)
        assert response.status_code == 200
        return response.getvalue().decode()


def point_with_a_move(**fields):
    """Gives the point, the customer until June 2025 and the one from July."""
    operator = billing_operator()
    old, new = (make_customer(operator, name=name) for name in ("Alma Auszug", "Emil Einzug"))
    until = {"valid_to": date(2025, 6, 30)}
    point = make_point(operator, customer=old, since=date(2025, 1, 1), contract=until, **fields)
    make_contract(point, new, valid_from=MOVE)
    return point, old, new


def mailed_path():
    return re.search(r"https?://[^/\s]+(/\S+)", mail.outbox[-1].body)[1]
