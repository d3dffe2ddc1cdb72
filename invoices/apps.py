from typing import TYPE_CHECKING

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from netzportal.guards import Guard, NoOverlap


class InvoicesConfig(AppConfig):
    name = "invoices"
    verbose_name = _("Customers and billing")

    def guards(self) -> list["Guard | NoOverlap"]:
        from invoices.models.guards import supply_guards

        return supply_guards()
