"""What a curve does over a range of the signal, from its value and its slope in balls."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from fcexact.exact.ball import Ball
from fcexact.exact.precision import Real, remembered
from fcexact.exact.roots import Curve


class Range(NamedTuple):
    """The ends and the whole of a range."""

    low: Ball
    high: Ball
    whole: Ball

    @classmethod
    def between(cls, low: Fraction, high: Fraction, bits: int) -> "Range":
        start, end = Ball.of(low, bits), Ball.of(high, bits)
        return cls(start, end, ((start + end) / 2).widened((end - start) / 2))


def sign_of(ball: Ball) -> int:
    """0 if it is not known."""
    return 0 if ball.holds_zero() else 1 if ball.mid > 0 else -1


def sign_over(curve: Curve, part: Range) -> int:
    """The sign that a curve keeps over a range, but for an exact zero at the start; or 0."""
    start, slope = curve(part.low)[0], curve(part.whole)[1]
    if start.is_zero():
        return sign_of(slope)
    sign = sign_of(start)
    if sign == sign_of(start + slope * (part.high - part.low)):
        return sign
    return sign if sign_of(slope) and sign == sign_of(curve(part.high)[0]) else 0


def only_zero(curve: Curve, part: Range, *, rising: bool) -> Real | None:
    """The zero of a curve that crosses in this direction, with a nearly steady slope."""
    slope, direction = curve(part.whole)[1], 1 if rising else -1
    if direction * slope.mid < 16 * slope.rad:
        return None
    if sign_of(curve(part.low)[0]) != -direction or sign_of(curve(part.high)[0]) != direction:
        return None
    return _newton(curve, part.whole)


def _newton(curve: Curve, known: Ball) -> Callable[[int], Ball]:
    """The zero that a ball holds. By the mean value theorem, each step's result holds it too."""

    @remembered
    def enclose(bits: int) -> Ball:
        nonlocal known
        ball = known.with_bits(bits)
        while True:
            centre = ball.centre()
            better = centre - curve(centre)[0] / curve(ball)[1]
            if better.radius().magnitude() >= ball.radius().magnitude() - 1:
                return ball
            known = ball = better

    return enclose
