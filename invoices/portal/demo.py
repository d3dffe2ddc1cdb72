"""Two logins for the demo, and a reading that waits for staff."""

from django.db.models import Count, Q
from django.utils import timezone

from invoices.billing.drafts import SETTLING
from invoices.models import Customer, Invoice
from invoices.portal.access import reaches_of
from invoices.portal.models import Access
from invoices.portal.readings import submit_reading
from netzportal.accounts.demo import PASSWORD
from netzportal.accounts.models import User

M3_A_DAY = 3


def load() -> None:
    bills = Q(invoices__kind__in=SETTLING, invoices__cancelled_at=None)
    busiest = Customer.objects.annotate(bills=Count("invoices", bills)).order_by("-bills", "pk")
    at_home = busiest.filter(
        role=Customer.Role.END_CUSTOMER,
        pk__in=Customer.objects.filter(
            invoices__kind=Invoice.Kind.YEARLY,
            contracts__valid_to=None,
            contracts__concession="tariff",
            contracts__municipal_discount=False,
        ),
    )
    household = _login("household", at_home[0])
    _login("supplier", busiest.filter(role=Customer.Role.SUPPLIER)[0])
    _send_a_reading(household)


def _login(name: str, customer: Customer) -> User:
    email = f"{name}@kunden.example"
    user = User.objects.create_user(name, email, PASSWORD, all_operators=False)
    Access.objects.create(customer=customer, email=email, user=user, accepted_at=timezone.now())
    return user


def _send_a_reading(user: User) -> None:
    (reach,) = reaches_of(user).values()
    point, today = reach.customer.contracts.get().exit_point, timezone.localdate()
    last = point.readings.current().latest("date")
    m3 = last.m3 + (today - last.date).days * M3_A_DAY
    submit_reading(reach=reach, point=point, day=today, m3=m3, user=user, today=today)
