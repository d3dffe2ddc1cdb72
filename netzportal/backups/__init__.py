"""One file that holds an installation, whichever database it runs on (docs/backups.md)."""
