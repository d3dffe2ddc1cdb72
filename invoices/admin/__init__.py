from contextlib import suppress

from invoices.admin import meter_data

with suppress(ImportError):
    from invoices.admin import load_profile

__all__ = ["load_profile", "meter_data"]
