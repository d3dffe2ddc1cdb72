"""The one search box. Every word has to be found, each in any of the fields."""

from typing import Any, TypeVar

from django.db.models import QuerySet

from invoices.models import Contract, Customer, ExitPoint, MeterInstallation
from invoices.models.searchable import search_words
from invoices.supply.ids import read_malo_id
from netzportal.tables.cells import Unreadable

Rows = TypeVar("Rows", bound=QuerySet[Any])
MOST_WORDS = 12
LONGEST_QUERY = 300
LONGEST_HOUSE_NUMBER = 3


def search_points(points: Rows, query: str) -> Rows:
    """By id, address, meter number, or the name or number of a present or former customer."""
    for pattern in _patterns(query):
        found = {"search_text__contains": pattern}
        customers = Customer.objects.filter(**found).values("pk")
        # A union, since PostgreSQL runs subqueries joined by OR once a row when they are large.
        own, *related = (
            ExitPoint.objects.filter(**found).order_by().values("pk"),
            MeterInstallation.objects.filter(**found).order_by().values("exit_point"),
            Contract.objects.filter(customer__in=customers).order_by().values("exit_point"),
        )
        points = points.filter(pk__in=own.union(*related, all=True))
    return points


def search_own_text(rows: Rows, query: str) -> Rows:
    """For customers and municipalities."""
    for pattern in _patterns(query):
        rows = rows.filter(search_text__contains=pattern)
    return rows


def _patterns(query: str) -> list[str]:
    try:
        return [f" {read_malo_id(query)} "]
    except Unreadable:
        words = list(dict.fromkeys(search_words(query[:LONGEST_QUERY])))[:MOST_WORDS]
    # A short number is part of nearly every id, so it has to stand alone.
    patterns = [
        f" {word} " if word.isdigit() and len(word) <= LONGEST_HOUSE_NUMBER else word
        for word in words
    ]
    # No stored text holds a question mark, so mere punctuation finds nothing.
    return patterns or (["?"] if query.strip() else [])
