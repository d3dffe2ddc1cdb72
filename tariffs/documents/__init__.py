"""Statement and Preisblatt, as outlines that both a page and a PDF can print."""
