"""The other constructions from their bare definitions, in Arb. Nothing here imports fcexact."""
