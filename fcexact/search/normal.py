"""The unit normal law, at arguments of any size."""

import math

from fcexact.exact.ball import Ball, erf, erfc, exp, root_pi, sqrt

# Tails keep a small relative error down to 2^−8000, which is past 100 standard deviations.
_DEEPEST = 8000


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
    return _negligible(x) or exp(-x * x / 2) / (root_pi(x.bits) * sqrt(Ball.of(2, x.bits)))


def _negligible(x: Ball) -> Ball | None:
    """A ball around zero, if exp(−x²/2), which bounds both, is too small to matter."""
    depth = x.bits + _DEEPEST
    mid, rad = x.in_units(0)
    return Ball(0, 1, -depth, x.bits) if abs(mid) - rad > math.isqrt(2 * depth) else None
