"""The one place that limits queries to a customer, for the portal and the API.

After a move or a change of supplier, each customer sees only the days of their own contracts.
"""

from django.db.models import Exists, OuterRef, Q, QuerySet

from invoices.models import Consumption, Contract, Customer, ExitPoint, Invoice, LoadDay, Reading


def contracts_of(customer: Customer) -> QuerySet[Contract]:
    return Contract.objects.filter(customer=customer)


def points_of(customer: Customer) -> QuerySet[ExitPoint]:
    return ExitPoint.objects.filter(pk__in=contracts_of(customer).values("exit_point"))


def invoices_of(customer: Customer) -> QuerySet[Invoice]:
    return Invoice.objects.issued().filter(customer=customer)


def consumption_of(customer: Customer) -> QuerySet[Consumption]:
    """Superseded rows too. A row that reaches into someone else's days is left out whole."""
    return Consumption.objects.filter(_own_days(customer, "period_start", "period_end"))


def readings_of(customer: Customer) -> QuerySet[Reading]:
    return Reading.objects.filter(_own_days(customer, "date", "date"))


def load_days_of(customer: Customer) -> QuerySet[LoadDay]:
    return LoadDay.objects.filter(_own_days(customer, "gas_day", "gas_day"))


def _own_days(customer: Customer, first: str, last: str) -> Q:
    covering = contracts_of(customer).filter(
        Q(valid_to=None) | Q(valid_to__gte=OuterRef(last)),
        exit_point=OuterRef("exit_point"),
        valid_from__lte=OuterRef(first),
    )
    # The first condition is implied, but lets the database start from the customer's points.
    return Q(Exists(covering), exit_point__in=contracts_of(customer).values("exit_point"))
