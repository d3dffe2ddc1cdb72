"""Where customers see their exit points and invoices."""
