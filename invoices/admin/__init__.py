from invoices.admin import (
    contracts,
    corrections,
    customers,
    exit_points,
    invoices,
    load_profile,
    meter_data,
    orders,
    payments,
    reports,
    runs,
    series,
)

__all__ = [
    "contracts", "corrections", "customers", "exit_points", "invoices", "load_profile",
    "meter_data", "orders", "payments", "reports", "runs", "series",
]  # fmt: skip
