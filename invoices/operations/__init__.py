"""Writes: drafting, issuing, cancelling and paying invoices."""
