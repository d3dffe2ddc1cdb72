"""The frame that the apps share: settings, entry point, accounts, tables and PDFs."""
