"""Proposing how a source's numbers may be arranged, from its shape alone.

Rows of cells give grids in `rows`, and numbers typed into a program give them in `arrays`.
"""
