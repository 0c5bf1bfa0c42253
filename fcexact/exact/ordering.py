"""The likelihood ratio, and the signals at which two counts swap ranks."""

import functools
from fractions import Fraction

from fcexact.exact.ball import Ball, exp, log, log_whole
from fcexact.exact.precision import Real, remembered, zero


@functools.lru_cache(maxsize=64)  # Every edge of a search has the same n.
def _g(k: int, numerator: int, denominator: int, bits: int) -> Ball:
    """k ln m − m with m = max(k, b), which is convex in k."""
    if k * denominator > numerator:
        return log_whole(k, bits) * k - k
    b = Ball.of(Fraction(numerator, denominator), bits)
    return log(b) * k - b if k else -b


def log_ratio(k: int, mean: Fraction, b: Fraction, bits: int) -> Ball:
    """ln R(k) at a positive mean."""
    wide = Ball.of(mean, bits + k.bit_length())  # Terms of the size of k cancel.
    return (log(wide) * k - wide - _g(k, *b.as_integer_ratio(), wide.bits)).with_bits(bits)


def crossing(n: int, rival: int, b: Fraction) -> Real:
    """The signal at which two counts tie. Above it the larger one outranks the smaller.

    Counts up to b tie at exactly zero. A rival of −1 stands for the end of the counts, which is
    reached at zero too. Any other crossing is transcendental, so it equals no rational signal.
    """
    larger, (above, below) = max(n, rival), b.as_integer_ratio()
    if rival < 0 or larger * below <= above:
        return zero
    cancelled = (larger // abs(rival - n)).bit_length()

    @remembered
    def signal(bits: int) -> Ball:
        wide = bits + cancelled
        slope = (_g(rival, above, below, wide) - _g(n, above, below, wide)) / (rival - n)
        return exp(slope.with_bits(bits)) - b

    return marked(signal, n, rival)


def marked(signal: Real, n: int, rival: int, *, is_late: bool = False) -> Real:
    """The same crossing, which remembers its two counts. Both of them have it as an edge.

    Where each count has its own ordering, an edge `is_late` if it follows the other count's.
    """
    return placed(signal, {n, rival}, is_late)


def placed(signal: Real, family: object, place: int) -> Real:
    """The same signal, with its place among others that no precision might tell it from."""
    signal.__dict__.update(family=family, place=place)
    return signal


def known_order(one: Real, other: Real) -> int | None:
    """The sign of one − other, if they are of one family."""
    if getattr(one, "family", one) != getattr(other, "family", other):
        return None
    first, second = getattr(one, "place", 0), getattr(other, "place", 0)
    return (first > second) - (first < second)
