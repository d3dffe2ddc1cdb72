"""Fictional master data. Keyword arguments replace the model's fields."""

from datetime import date

from invoices.models import Contract, Customer, ExitPoint, MeterInstallation
from invoices.supply.ids import malo_check_digit
from tariffs.models import Operator

SINCE = date(2020, 1, 1)


def malo_id(number):
    first_ten = str(5_000_000_000 + number)
    return first_ten + malo_check_digit(first_ten)


def melo_id(number):
    return f"DE00000012345{number:020}"


def make_operator(slug="musterstadt"):
    """The one with this slug, if a sheet has brought it already."""
    return Operator.objects.get_or_create(slug=slug, defaults={"name": f"Netz {slug.title()}"})[0]


def make_customer(operator=None, **fields):
    usual = {
        "number": f"K{Customer.objects.count() + 1}",
        "name": "Erika Mustermann",
        "street": "Musterweg 1",
        "postcode": "12345",
        "city": "Musterstadt",
    }
    customer = Customer.objects.create(**usual | fields)
    customer.operators.add(operator or make_operator())
    return customer


def make_bare_point(operator=None, **fields):
    """Without contract and meter."""
    usual = {
        "malo_id": malo_id(ExitPoint.objects.count() + 1),
        "kind": "slp",
        "street": "Musterweg 1",
        "postcode": "12345",
        "city": "Musterstadt",
    }
    return ExitPoint.objects.create(operator=operator or make_operator(), **usual | fields)


def make_contract(point, customer=None, **fields):
    usual = {"valid_from": SINCE, "concession": "special" if point.kind == "rlm" else "tariff"}
    customer = customer or make_customer(point.operator)
    customer.operators.add(point.operator)
    return Contract.objects.create(exit_point=point, customer=customer, **usual | fields)


def make_meter(point, **fields):
    usual = {
        "valid_from": SINCE,
        "number": f"Z{MeterInstallation.objects.count() + 1}",
        "size": "G250" if point.kind == "rlm" else "G4",
    }
    return MeterInstallation.objects.create(exit_point=point, **usual | fields)


def make_point(operator=None, *, customer=None, since=SINCE, contract=None, meter=None, **fields):
    """With an open contract and a meter, whose fields are the dicts `contract` and `meter`."""
    point = make_bare_point(operator, **fields)
    make_contract(point, customer, **{"valid_from": since} | (contract or {}))
    make_meter(point, **{"valid_from": since} | (meter or {}))
    return point
