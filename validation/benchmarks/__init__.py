"""Time and memory, as ratios to a baseline in the same run. Each module here is a command."""
