"""Cases past the range of the float64 path, in whole numbers and fractions."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from fcexact.testing.seams import Bounds

# A whole number between two others, both included: from a seeded generator, or from Hypothesis.
Pick: TypeAlias = Callable[[int, int], int]

STEPS = 999_983  # Across a range. It is a prime, so that no step is a round number.
_SMALL = 20
_SIGMAS = 5  # How far from b a count that is near it may be.
_PARTS = 1000  # Of one standard deviation.


def huge_case(pick: Pick, bounds: Bounds) -> tuple[int, Fraction]:
    """In half the cases n is near b. In the rest one of them is small, or they are unrelated."""
    kind = ("near", "few counts", "near", "little background", "near", "unrelated")[pick(0, 5)]
    if kind == "near":
        return near_case(pick, bounds, -_SIGMAS, _SIGMAS)
    most_n = bounds.min_n + _SMALL if kind == "few counts" else bounds.max_n
    most_b = bounds.min_b + _SMALL if kind == "little background" else bounds.max_b
    n = _spread(pick, bounds.min_n, min(most_n, bounds.max_n))
    return n, _background(pick, bounds.min_b, min(most_b, bounds.max_b))


def near_case(pick: Pick, bounds: Bounds, fewest: int, most: int) -> tuple[int, Fraction]:
    """A case with n between so many standard deviations from b, as far as the bounds allow."""

    def within(size: int) -> Fraction:
        return min(max(Fraction(size), bounds.min_b), bounds.max_b)

    b = _background(pick, within(bounds.min_n), within(bounds.max_n))
    n = int(b) + math.isqrt(int(b) + 1) * pick(fewest * _PARTS, most * _PARTS) // _PARTS
    return min(max(n, bounds.min_n), bounds.max_n), b


def between(pick: Pick, low: int, high: int) -> int:
    """A whole number that is seldom round, since a double holds one such as 1e20 exactly."""
    steps = max(1, min(high - low, STEPS))
    return low + (high - low) * pick(0, steps) // steps


def _spread(pick: Pick, low: int, high: int) -> int:
    """Each number of digits is as likely as any other."""
    digits = pick(len(str(low)), len(str(high)))
    return between(
        pick, max(low, 10 ** (digits - 1) if digits > 1 else 0), min(high, 10**digits - 1)
    )


def _background(pick: Pick, low: Fraction, high: Fraction) -> Fraction:
    b = _spread(pick, int(low), int(high)) + Fraction(pick(0, 99), 100)
    return min(max(b, low), high)
