"""Who owes what? Customers, exit points, meter data and invoices."""
