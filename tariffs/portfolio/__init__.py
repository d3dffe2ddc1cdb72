"""Prices a table of exit points, on the published sheets or under two versions."""
