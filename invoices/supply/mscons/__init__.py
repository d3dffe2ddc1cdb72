"""MSCONS, the EDIFACT message in which market partners send meter data."""
