"""Consumption in kWh and meter readings in m³: their rules, and their imports."""
