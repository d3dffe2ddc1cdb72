"""The pages of a price sheet in the admin."""
