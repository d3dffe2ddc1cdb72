"""Reads: what is due, what is stored, and what would come out differently today."""
