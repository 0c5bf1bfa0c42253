"""The count at which something that changes steadily with the count changes sign."""

import math
from collections.abc import Callable
from fractions import Fraction

from fcexact.exact.ball import Ball, log
from fcexact.exact.precision import Real, remembered, signed, size_of
from fcexact.exact.probability import deviance
from fcexact.exact.search import last_positive
from fcexact.exact.tails import at_most
from fcexact.search import normal


def last_count(falling: Callable[[int], Ball], start: int, least: int, most: int | None) -> int:
    """The last count from `least` to `most` with a positive value, or `least` − 1 if none has."""
    if falling(start).is_positive():
        reach = None if most is None else most - start
        return start + last_positive(lambda distance: falling(start + distance), 1, reach)
    return start - 1 - last_positive(lambda distance: -falling(start - distance), 1, start - least)


def quantile(share: Real, mean: Fraction) -> int:
    """The smallest count with F ≥ share. At a positive rational mean, F is transcendental."""
    if not mean:
        return 0

    def shortfall(k: int) -> Ball:
        return signed(lambda bits: log(share(bits) / at_most(k, Ball.of(mean, bits))), size)

    size = size_of(mean)
    return last_count(shortfall, math.floor(mean), 0, None) + 1


def normal_share(z: int) -> Real:
    """Φ(z)."""
    return remembered(lambda bits: normal.tail(Ball.of(-z, bits)))


def likely_counts(mean: Fraction, bits: int) -> tuple[int, int]:
    """Counts outside which each tail is below about 2^−bits. Callers still bound what is left."""
    point, centre = Ball.of(mean, size_of(mean) + bits), math.floor(mean)
    spread = math.isqrt(centre * bits) + 1

    def reach(step: int, most: int | None) -> int:
        """By Chernoff's bound, a tail is at most e^(−deviance)."""

        def room(distance: int) -> Ball:
            return (Fraction(bits * 7, 10) - deviance(centre + step * distance, point)).centre()

        return centre + step * last_positive(room, spread, most)

    return reach(-1, centre), reach(1, None)
