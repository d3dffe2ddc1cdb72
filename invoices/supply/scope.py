"""The master data that a staff member may reach. No user means the command line."""

from django.db.models import QuerySet

from invoices.models import Customer, ExitPoint
from netzportal.accounts.models import User
from netzportal.accounts.scope import for_staff
from tariffs.models import Operator

CustomerLink = Customer.operators.through


def operators_for(user: User | None) -> QuerySet[Operator]:
    operators = Operator.objects.all()
    return operators if user is None else for_staff(operators, user, operator="pk")


def points_for(user: User | None) -> QuerySet[ExitPoint]:
    points = ExitPoint.objects.all()
    return points if user is None else for_staff(points, user)


def customers_for(user: User | None) -> QuerySet[Customer]:
    """Each once, however many of the user's operators it belongs to."""
    if user is None or (user.sees_all_operators and user.is_active and user.is_staff):
        return Customer.objects.all()
    links = for_staff(CustomerLink.objects.all(), user)
    return Customer.objects.filter(pk__in=links.values("customer"))


def owns_customer(user: User, customer: Customer) -> bool:
    """Its name and address are on the invoices of all its operators, so a change needs them all."""
    return (
        user.sees_all_operators
        or not customer.operators.exclude(pk__in=operators_for(user)).exists()
    )
