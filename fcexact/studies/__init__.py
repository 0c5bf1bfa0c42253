"""Questions about many intervals at once: belts, coverage, sensitivity and grids."""
