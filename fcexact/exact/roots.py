"""Roots with a proof: Newton's method proposes one, and a change of sign confirms it."""

import functools
from collections.abc import Callable
from typing import TypeAlias

from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import Real

Curve: TypeAlias = Callable[[Ball], tuple[Ball, Ball]]  # x -> value, slope


def root(curve: Curve, low: Real, high: Real, *, rising: bool) -> Real:
    """The zero that a curve crosses in the given direction, of which it must have only one.

    The bounds only guide the search. The ball returned rests on the signs at its two ends.
    """
    known: Ball | None = None

    @functools.cache
    def enclose(bits: int) -> Ball:
        nonlocal known
        start = (known.in_units(-bits)[0],) if known else ()
        (left, left_error), (right, right_error) = (
            end(bits).in_units(-bits) for end in (low, high)
        )
        x, reach = _newton(curve, rising, bits, left - left_error, right + right_error, *start)
        before, after = (curve(_point(x + step, bits))[0] for step in (-reach, reach))
        if before.is_positive() == rising or after.is_positive() != rising:
            raise Undecided
        known = Ball(x, reach, -bits, bits)
        return known

    return enclose


def _point(x: int, bits: int) -> Ball:
    """x/2^bits, a unit wide, so that the curve's value holds zero at the x nearest to a root."""
    return Ball(x, 1, -bits, bits)


def _newton(
    curve: Curve, rising: bool, bits: int, left: int, right: int, x: int | None = None
) -> tuple[int, int]:
    """A guess at the root and at its error, in units of 2^−bits."""
    x = (left + right) // 2 if x is None else x
    tried = set()
    for _ in range(2 * bits):  # Twice what bisection alone would need.
        value, slope = curve(_point(x, bits))
        if value.holds_zero():
            step, error = (value / slope).in_units(-bits)
            # Twice the distance that the noise allows, and twice again for the noise out there.
            return x, 4 * (abs(step) + error)
        tried.add(x)
        left, right = (left, x) if value.is_positive() == rising else (x, right)
        if not slope.holds_zero():
            # A step that overshoots tries the end itself, since the root may lie next to it.
            x = min(max(x - (value / slope).in_units(-bits)[0], left), right)
        if x in tried:
            x = (left + right) // 2
    raise Undecided
