"""The unit normal law, at arguments of any size."""

import itertools
import math
from fractions import Fraction

from fcexact.exact.ball import Ball, erf, erfc, exp, log, root_pi, sqrt
from fcexact.exact.precision import Real, remembered
from fcexact.exact.roots import root
from fcexact.exact.tail_fraction import reciprocal

# Tails keep a small relative error down to 2^−8000, which is past 100 standard deviations.
_DEEPEST = 8000

# z lies under √(−2 ln p) by at most this, which is reached at p = 1/2.
_BRACKET = Fraction(6, 5)

_FAR = 128  # Standard deviations. Up to here, erfc is checked against Arb.


def tail(x: Ball) -> Ball:
    """The probability above x."""
    if x.mid < 0:
        return 1 - tail(-x)
    return _negligible(x) or erfc(x / sqrt(Ball.of(2, x.bits))) / 2


def middle(x: Ball) -> Ball:
    """The probability between 0 and x."""
    return erf(x / sqrt(Ball.of(2, x.bits))) / 2


def density(x: Ball) -> Ball:
    """The density at x."""
    return _negligible(x) or _density(x)


def precise_tail(z: Ball) -> Ball:
    """The probability above z, with a small relative error at any z."""
    if z.in_units(0)[0] <= _FAR:
        return erfc(z / sqrt(Ball.of(2, z.bits))) / 2
    # Laplace's fraction, 1/(z + 1/(z + 2/(z + …))), is short here. mpmath's erfc fails at 1e154.
    return _density(z) * reciprocal(z, ((level, z) for level in itertools.count(1)))


def _density(z: Ball) -> Ball:
    return exp(-z * z / 2) / (root_pi(z.bits) * sqrt(Ball.of(2, z.bits)))


def quantile(tail: Real) -> Real:
    """The z that has this probability above it, of under 1/2."""
    depth = remembered(lambda bits: -log(tail(bits)))

    def curve(z: Ball) -> tuple[Ball, Ball]:
        above = precise_tail(z)
        return log(above) + depth(z.bits), -_density(z) / above

    def most(bits: int) -> Ball:
        return sqrt(depth(bits) * 2)

    return root(curve, lambda bits: most(bits) - _BRACKET, most, rising=False)


def _negligible(x: Ball) -> Ball | None:
    """A ball around zero, if exp(−x²/2), which bounds both, is too small to matter."""
    depth = x.bits + _DEEPEST
    mid, rad = x.in_units(0)
    return Ball(0, 1, -depth, x.bits) if abs(mid) - rad > math.isqrt(2 * depth) else None
