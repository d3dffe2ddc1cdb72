from importlib import import_module
from typing import TYPE_CHECKING

from django.apps import AppConfig
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from netzportal.accounts.roles import Role
    from netzportal.guards import Rule
    from netzportal.imports.importer import Importer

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

    def guards(self) -> list["Rule"]:
        from invoices.models.billing_guards import billing_guards, change_marks
        from invoices.models.guards import supply_guards

        return [*supply_guards(), *billing_guards(), *change_marks()]

    def importers(self) -> list["Importer"]:
        packages = ("master_data", "meter_data", "load_profiles", "mscons")
        modules = (import_module(f"invoices.supply.{package}.importing") for package in packages)
        return [importer for module in modules for importer in module.IMPORTERS]

    def load_demo(self) -> None:
        from invoices.demo import load

        load(today=timezone.localdate())
