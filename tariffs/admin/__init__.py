from tariffs.admin import operators, sheets, vat
from tariffs.admin.portfolio import pages as portfolio_pages

__all__ = ["operators", "portfolio_pages", "sheets", "vat"]
