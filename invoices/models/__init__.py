from invoices.models.customers import Customer, Municipality
from invoices.models.load_profiles import GasQuality, IncompleteDay, LoadDelivery, MsconsMessage
from invoices.models.meter_data import Consumption, LoadDay, Reading
from invoices.models.points import Contract, DeviceInstallation, ExitPoint, MeterInstallation

__all__ = [
    "Consumption",
    "Contract",
    "Customer",
    "DeviceInstallation",
    "ExitPoint",
    "GasQuality",
    "IncompleteDay",
    "LoadDay",
    "LoadDelivery",
    "MeterInstallation",
    "MsconsMessage",
    "Municipality",
    "Reading",
]
