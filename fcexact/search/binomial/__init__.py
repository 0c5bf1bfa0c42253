"""The segment search under the binomial law."""
