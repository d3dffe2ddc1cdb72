"""What pages and PDFs are made of: numbered sections, tables of finished text, and charts."""
