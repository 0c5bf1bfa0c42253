"""The likelihood ratio, and the signals at which two counts swap ranks."""

import functools
import math
from fractions import Fraction

from fcexact.exact.ball import Ball, exp, log
from fcexact.exact.precision import Real, exceeds, zero


def _g(k: int, b: Fraction, bits: int) -> Ball:
    """k ln m − m with m = max(k, b), which is convex in k."""
    best = Ball.of(k if k > b else b, bits)
    return log(best) * k - best if k else -best


def log_ratio(k: int, mean: Ball, b: Fraction) -> Ball:
    """ln R(k) at a positive mean."""
    return log(mean) * k - mean - _g(k, b, mean.bits)


def crossing(n: int, rival: int, b: Fraction) -> Real:
    """The signal at which two counts tie. Above it the larger one outranks the smaller.

    Counts up to b tie at exactly zero. A rival of −1 stands for the end of the counts, which is
    reached at zero too. Any other crossing is transcendental, so it equals no rational signal.
    """
    if rival < 0 or max(n, rival) <= b:
        return zero

    @functools.cache
    def signal(bits: int) -> Ball:
        return exp((_g(rival, b, bits) - _g(n, b, bits)) / (rival - n)) - b

    return signal


def outranks(rival: int, n: int, mu: Fraction, b: Fraction) -> bool:
    """Whether the rival's ratio is strictly larger than that of n, at a positive mean."""
    tie = crossing(n, rival, b)
    if rival < 0 or rival == n or (tie is zero and not mu):
        return False
    above_tie = tie is zero or (mu > 0 and exceeds(lambda bits: Ball.of(mu, bits), tie))
    return above_tie == (rival > n)


def top_count(mu: Fraction, b: Fraction) -> int:
    """A count that nothing outranks: one of the two beside the mean."""
    below = math.floor(mu + b)
    return below + outranks(below + 1, below, mu, b)
