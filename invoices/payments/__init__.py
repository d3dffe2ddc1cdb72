"""Payments: their import, and what they make of an invoice's state."""
