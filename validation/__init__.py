"""Checks of fcexact against independent answers. `python -m validation` prints the errors."""
