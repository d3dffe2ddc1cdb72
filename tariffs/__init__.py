"""What does network use cost? Price sheets, quotes and their documents."""
