"""Portfolio pricing in the admin. The pricing itself is `tariffs.portfolio`."""
