from tariffs.admin import operators, sheets, vat

__all__ = ["operators", "sheets", "vat"]
