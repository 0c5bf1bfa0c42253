"""A module for each command. Each has `COMMAND`: its options, and what it does with them."""
