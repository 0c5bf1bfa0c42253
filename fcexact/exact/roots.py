"""Roots with a proof: by a change of sign, or by Newton's method on balls."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import Real, remembered

Function: TypeAlias = Callable[[Ball], Ball]
Curve: TypeAlias = Callable[[Ball], tuple[Ball, Ball]]  # x -> value, slope

# Each step doubles the correct bits, so 17 reach the highest precision. The rest are for a bracket
# in which the curve has a knee, where every other step is a bisection.
_MAX_STEPS = 120

_ROUNDED_BITS = 32  # A radius of no more bits than this is left to the guard bits.
_SPARED_BITS = 52  # And this many, to spare a slope: at 30 digits two steps then need only one.


class _Sample(NamedTuple):
    x: int  # In units of 2^−bits.
    value: Ball
    slope: Ball


def root(curve: Curve, low: Real, high: Real, *, rising: bool) -> Real:
    """The zero that a curve crosses in the given direction, of which it must have only one.

    The bounds only guide the search. The ball returned rests on the signs at its two ends.
    """
    known: Ball | None = None

    @remembered
    def enclose(bits: int) -> Ball:
        nonlocal known

        def sample(x: int) -> _Sample:
            # A unit wide, so that the value holds zero at the x nearest to a root.
            return _Sample(x, *curve(Ball(x, 1, -bits, bits)))

        left, left_error = (known or low(bits)).in_units(-bits)
        right, right_error = (known or high(bits)).in_units(-bits)
        guess = _search(sample, sample(left - left_error), sample(right + right_error), bits)
        # Twice the distance that the noise allows, and twice again for the noise out there.
        distance, error = (guess.value / guess.slope).in_units(-bits)
        reach = 4 * (abs(distance) + error)
        if reach >> bits:  # So far from the bounds, the curve may be undefined or very costly.
            raise Undecided
        before, after = sample(guess.x - reach).value, sample(guess.x + reach).value
        if before.is_positive() == rising or after.is_positive() != rising:
            raise Undecided
        known = Ball(guess.x, reach, -bits, bits)
        return known

    return enclose


def refined(
    value: Function, slope: Function, guess: Ball | None, fallback: Real, *, rising: bool
) -> Real:
    """The same zero as `fallback`, and sooner if the guess holds it.

    If the slope keeps its sign in a ball X, and x − value(x)/slope(X) for its centre x lies inside
    X, then X holds a zero, and so does that smaller ball.
    """
    known = guess

    def rate_in(ball: Ball) -> Ball:
        rate = slope(ball)
        if rate.is_positive() != rising:
            raise Undecided
        return rate

    def newton(ball: Ball) -> Ball:
        rate, centre = rate_in(ball), ball.centre()
        better, is_inside = centre - value(centre) / rate, True
        if (better - centre).magnitude() >= ball.radius().magnitude():
            raise Undecided
        # Each step doubles the correct bits, until rounding takes over.
        while better.rad.bit_length() > _ROUNDED_BITS and _is_narrower(better, ball):
            ball, centre = better, better.centre()
            miss = value(centre)
            # The first slope holds between this centre and the zero, since both are in its ball.
            if is_inside and (better := centre - miss / rate).rad.bit_length() <= _SPARED_BITS:
                break
            better, is_inside = centre - miss / rate_in(ball), False
        return better

    @remembered
    def enclose(bits: int) -> Ball:
        nonlocal known
        if known is None:
            return fallback(bits)
        ball = known.with_bits(bits)
        if known is not guess and known.bits > bits:
            return ball  # It was proved at a higher precision.
        try:
            better = newton(ball)
        except Undecided:
            return fallback(bits)
        known = better.widened(better.radius() * 4)  # Leaves the next step room to move.
        return better

    return enclose


def _is_narrower(new: Ball, old: Ball) -> bool:
    return new.radius().magnitude() < old.radius().magnitude() - 1


def _search(sample: Callable[[int], _Sample], near: _Sample, far: _Sample, bits: int) -> _Sample:
    """A point between two others at which the value is too small to have a sign.

    Each step fits a parabola to the value and slope at the newest end of the bracket and the value
    at the other. Its root is inside the bracket, and it converges quadratically even next to a
    double root, where Newton's method gains one bit a step. A step that fails to shrink the value
    is followed by one bisection.
    """
    if far.value.magnitude() < near.value.magnitude():
        near, far = far, near
    stalled = False
    for _ in range(_MAX_STEPS):
        if near.value.holds_zero():
            return near
        if near.value.is_positive() == far.value.is_positive():
            break
        span, unit = far.x - near.x, near.value.exp - bits
        v, w = near.value.in_units(unit)[0], far.value.in_units(unit)[0]
        rise = (near.slope * span).in_units(unit + bits)[0]
        divisor = math.isqrt(rise**2 - 4 * v * (w - v - rise)) + (rise if v < 0 else -rise)
        new = sample(near.x + (span // 2 if stalled else 2 * abs(v) * span // max(divisor, 1)))
        stalled = not stalled and new.value.magnitude() >= near.value.magnitude()
        near, far = (new, far) if (new.value.mid < 0) == (v < 0) else (new, near)
    raise Undecided
