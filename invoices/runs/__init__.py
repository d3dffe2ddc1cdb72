"""Billing runs: drafting, review, issuing and PDFs for a whole network, in the background."""
