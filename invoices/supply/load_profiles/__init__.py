"""Hourly kWh by gas day: storing them, the months that follow, and their table import."""
