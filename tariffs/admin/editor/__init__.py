"""The one page on which a sheet is edited. Its forms only parse; `sheet_file` checks."""
