"""The one PDF renderer."""
