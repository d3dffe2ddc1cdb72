"""An invoice as a letter, as an e-invoice and on a page, from what was stored with it."""
