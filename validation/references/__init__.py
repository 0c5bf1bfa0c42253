"""Answers that share no code with fcexact: the bare definitions, and Arb."""
