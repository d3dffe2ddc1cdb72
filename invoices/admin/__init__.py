from invoices.admin import contracts, customers, exit_points, load_profile, meter_data

__all__ = ["contracts", "customers", "exit_points", "load_profile", "meter_data"]
