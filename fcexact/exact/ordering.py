"""The likelihood ratio, and the signals at which two counts swap ranks."""

import functools
from fractions import Fraction

from fcexact.exact.ball import Ball, exp, log
from fcexact.exact.precision import Real, zero


def _g(k: int, b: Fraction, bits: int) -> Ball:
    """k ln m − m with m = max(k, b), which is convex in k."""
    best = Ball.of(k if k > b else b, bits)
    return log(best) * k - best if k else -best


def log_ratio(k: int, mean: Fraction, b: Fraction, bits: int) -> Ball:
    """ln R(k) at a positive mean."""
    wide = Ball.of(mean, bits + k.bit_length())  # Terms of the size of k cancel.
    return (log(wide) * k - wide - _g(k, b, wide.bits)).with_bits(bits)


def crossing(n: int, rival: int, b: Fraction) -> Real:
    """The signal at which two counts tie. Above it the larger one outranks the smaller.

    Counts up to b tie at exactly zero. A rival of −1 stands for the end of the counts, which is
    reached at zero too. Any other crossing is transcendental, so it equals no rational signal.
    """
    if rival < 0 or max(n, rival) <= b:
        return zero
    cancelled = (max(n, rival) // abs(rival - n)).bit_length()

    @functools.cache
    def signal(bits: int) -> Ball:
        slope = (_g(rival, b, bits + cancelled) - _g(n, b, bits + cancelled)) / (rival - n)
        return exp(slope.with_bits(bits)) - b

    return signal
