"""What all parts of the admin share: sidebar, start page, history and pages of our own."""
