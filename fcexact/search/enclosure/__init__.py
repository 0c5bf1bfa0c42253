"""The search by enclosure, for orderings that have no segments. It needs NumPy."""
