"""Which invoices a report covers."""

from datetime import date
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from invoices.models.invoices import InvoiceQuerySet


class Basis(models.TextChoices):
    """The day by which an invoice falls into a period. The values are its fields."""

    PERIOD_END = "period_end", _("last day billed")
    ISSUED_ON = "issued_on", _("invoice date")


class Selection(NamedTuple):
    """The caller limits `reachable` to the user's operators, or to the chosen one."""

    reachable: InvoiceQuerySet
    first_day: date
    last_day: date
    basis: Basis = Basis.ISSUED_ON

    @property
    def invoices(self) -> InvoiceQuerySet:
        days = {f"{self.basis.value}__range": (self.first_day, self.last_day)}
        return self.reachable.issued().filter(**days)
