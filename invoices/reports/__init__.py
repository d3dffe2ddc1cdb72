"""Sums and lists of issued invoices. A cancellation counts with its reversed signs."""
