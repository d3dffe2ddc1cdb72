from invoices.portal.admin import accesses, readings

__all__ = ["accesses", "readings"]
