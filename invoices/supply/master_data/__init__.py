"""Customers, municipalities and exit points, with their contracts, meters and devices."""
