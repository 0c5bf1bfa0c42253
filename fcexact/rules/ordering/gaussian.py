"""Feldman and Cousins' interval for a normal measurement whose mean cannot be negative.

In units of σ, the values that outrank x lie between x and one rival value. The p-value is the two
tails beyond those. It rises with μ up to the best fit and then falls, so there are no wedges.
"""

from fractions import Fraction

from fcexact.errors import RangeError
from fcexact.exact import levels
from fcexact.exact.ball import Ball, exp, sqrt
from fcexact.exact.precision import Real, exceeds, real, remembered, zero
from fcexact.exact.roots import Curve, root
from fcexact.inputs import Level, Sigma
from fcexact.search.normal import density, middle, tail

_HALF = Fraction(1, 2)

# At CL = 1/2 the upper limit for a negative x is about exp(−x²), which here is 1e-4343.
_LOWEST_AT_HALF = -100

# Across this much of ln μ no tail that a level can reach changes by more than a few per cent.
_NARROW = Fraction(1, 2**18)


def limits(x: Fraction, sigma: Fraction, cl: Level) -> tuple[Real | Fraction, Real | Fraction]:
    """The lower and upper limits. Those that are rational and not zero are fractions."""
    t, alpha = x / sigma, levels.alpha(cl)
    if t < 0:
        return zero, _scaled(_upper(t, cl, alpha), sigma)
    if isinstance(cl, Sigma):
        symmetric = t >= 2 * cl.z
        ends: tuple[Real | Fraction, Real | Fraction] = x - sigma * cl.z, x + sigma * cl.z
    else:
        z = _solve(lambda z: (tail(z) * 2 - alpha(z.bits), density(z) * -2), rising=False)
        symmetric = exceeds(lambda bits: Ball.of(t / 2, bits), z, 0)
        ends = (lambda bits: x - z(bits) * sigma), (lambda bits: z(bits) * sigma + x)
    return ends if symmetric else (_scaled(_lower(t, cl, alpha), sigma), ends[1])


def _upper(x: Fraction, cl: Level, alpha: Real) -> Real:
    """For x < 0. The rival is s above μ, where x is √(x² + s²) below it."""
    if cl == _HALF and x < _LOWEST_AT_HALF:
        raise RangeError(
            f"x is more than {-_LOWEST_AT_HALF} sigma below zero, where the upper limit at "
            "cl = 0.5 is under 1e-4000 sigma; take it as 0, or use another level"
        )
    if cl != _HALF and exceeds(alpha, lambda bits: tail(Ball.of(-x, bits)) + _HALF, 0):
        return zero

    def curve(s: Ball) -> tuple[Ball, Ball]:
        own = sqrt(s * s + x * x)
        return _excess(s, own, cl, alpha), -density(own) * s / own - density(s)

    solution = _solve(curve, rising=False)

    def signal(bits: int) -> Ball:  # x + √(x² + s²), without its cancellation
        square = solution(bits) * solution(bits)
        return square / (sqrt(square + x * x) - x)

    return signal


def _lower(x: Fraction, cl: Level, alpha: Real) -> Real:
    """For a limit below x/2, where the rival is negative: it is x − x²/2μ."""
    if not x or exceeds(lambda bits: tail(Ball.of(x, bits)), alpha, 0):
        return zero

    def curve(share: Ball) -> tuple[Ball, Ball]:  # μ = share × x/2
        own, inverse = (1 - share / 2) * x, Ball.of(x, share.bits) / share
        rival = inverse - own
        slope = (density(own) - density(rival)) * (x / 2) + density(rival) * inverse / share
        return _excess(own, rival, cl, alpha), slope

    return _scaled(_solve(curve, rising=True, most=Fraction(0)), x / 2)


def _excess(near: Ball, far: Ball, cl: Level, alpha: Real) -> Ball:
    """The two tails less α. At CL = 1/2 the nearer tail can cancel all but 1e-2000 of α."""
    if cl == _HALF:
        return tail(far) - middle(near)
    return tail(near) + tail(far) - alpha(near.bits)


def _scaled(number: Real, factor: Fraction) -> Real:
    return zero if number is zero else lambda bits: number(bits) * factor


def _solve(curve: Curve, *, rising: bool, most: Fraction = Fraction(4)) -> Real:
    """The positive zero of a monotone curve, known to be below e^most but of any smaller size."""

    def is_past(logarithm: Fraction) -> bool:
        return exceeds(lambda bits: curve(exp(Ball.of(logarithm, bits)))[0], zero, 0) == rising

    def in_logarithm(logarithm: Ball) -> tuple[Ball, Ball]:
        value, slope = curve(argument := exp(logarithm))
        return value, slope * argument

    low, high = Fraction(-1), most
    while is_past(low):
        low, high = 2 * low, low
    while high - low > _NARROW:
        middle = (low + high) / 2
        low, high = (low, middle) if is_past(middle) else (middle, high)
    solution = root(in_logarithm, real(low), real(high), rising=rising)
    return remembered(lambda bits: exp(solution(bits)))
