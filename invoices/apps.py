from importlib import import_module
from typing import TYPE_CHECKING, Any

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from netzportal.accounts.roles import Role
    from netzportal.guards import Guard, NoOverlap

MASTER_DATA = (
    "customer", "municipality", "exitpoint", "contract", "meterinstallation", "deviceinstallation",
)  # fmt: skip
METER_DATA = ("consumption", "reading", "loadday")


class InvoicesConfig(AppConfig):
    name = "invoices"
    verbose_name = _("Customers and billing")

    def roles(self) -> dict["Role", list[str]]:
        from netzportal.accounts.roles import Role

        read = [f"view_{model}" for model in (*MASTER_DATA, *METER_DATA)]
        keep = [f"{verb}_{model}" for model in MASTER_DATA for verb in ("add", "change", "delete")]
        record = [f"add_{model}" for model in METER_DATA]
        return {Role.VIEWER: read, Role.CLERK: [*read, *keep, *record]}

    def guards(self) -> list["Guard | NoOverlap"]:
        from invoices.models.guards import supply_guards

        return supply_guards()

    def importers(self) -> list[Any]:
        found: list[Any] = []
        for package in ("master_data", "meter_data", "load_profiles", "mscons"):
            try:
                module = import_module(f"invoices.supply.{package}.importing")
            except ModuleNotFoundError:
                continue
            found += getattr(module, "IMPORTERS", [])
        return found
