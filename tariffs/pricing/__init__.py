"""The one calculation, in plain Python. docs/calculation.md gives its rules."""
