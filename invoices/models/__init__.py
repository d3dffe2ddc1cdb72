from invoices.models.customers import Customer, Municipality
from invoices.models.meter_data import Consumption, LoadDay, Reading
from invoices.models.points import Contract, DeviceInstallation, ExitPoint, MeterInstallation

__all__ = [
    "Consumption",
    "Contract",
    "Customer",
    "DeviceInstallation",
    "ExitPoint",
    "LoadDay",
    "MeterInstallation",
    "Municipality",
    "Reading",
]
