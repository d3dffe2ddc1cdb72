"""What is billed, in plain Python. The prices themselves come from `tariffs.pricing`."""
