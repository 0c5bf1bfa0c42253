"""An independent proof of given limits, in Arb's ball arithmetic (python-flint).

Nothing here imports fcexact or mpmath, or uses the theorem on which the oracle's search rests.
"""
