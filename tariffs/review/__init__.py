"""Plain Python that looks at sheets: checks, differences, and next year's proposal."""
