"""Every write to a price sheet. Each function is one transaction and raises `Refused`."""
