"""The other constructions: bare definitions in Arb, which never call fcexact, and timings."""
