"""Where a table is computed."""
