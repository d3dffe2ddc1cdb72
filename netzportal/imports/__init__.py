"""Imports of rows: preview, all or nothing, and progress, in the admin and by `import_data`."""
