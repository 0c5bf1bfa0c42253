"""The mean upper limit at a large b, as A √b and a proved remainder. See docs/proofs.md.

A is the mean of the Gaussian upper limit. For a value x below zero that limit is t − x, where
t² = x² + s². For Feldman and Cousins' rule (`is_fc`), the normal tails beyond t and s add up to α.
For the likelihood rule, s is the normal quantile z.
"""

import functools
from fractions import Fraction

from fcexact.exact.ball import Ball, Undecided, exp, sqrt
from fcexact.exact.precision import escalate, real, size_of, zero
from fcexact.inputs import Level
from fcexact.rules.ordering import gaussian
from fcexact.search import normal

SMALLEST = 10**6  # The remainder is proved from this b on.
MOST_DIGITS = 60  # A takes a thousand times as long as an interval, and its time grows as digits³.

_SPARE_BITS = 24  # Of A beyond its digits, so that it is seldom A that leaves a digit open.
_LOST_BITS = 48  # To the errors of hundreds of steps, which each step magnifies.


def mean_limit(b: Fraction, cl: Level, digits: int, is_fc: bool = True) -> Ball:
    """An enclosure of the mean limit, monotone or raw. It is no narrower than its digits need."""
    bits = min(10 * digits // 3 + _SPARE_BITS, size_of(b) // 2 + 12)
    z, slope = gaussian_mean(cl, -(-bits // 16) * 16, is_fc)  # A list of b shares a few slopes.
    root, high = sqrt(Ball.of(b, slope.bits)), z + 1
    return (slope * root + z * z / 3 + Fraction(1, 2)).widened(high * high * high / (root * 7) + 2)


@functools.lru_cache(maxsize=16)
def gaussian_mean(cl: Level, bits: int, is_fc: bool = True) -> tuple[Ball, Ball]:
    """The two-sided normal quantile z of the level, and A to about 2^−bits."""
    quantile = real(gaussian.limits(Fraction(0), Fraction(1), cl)[1])
    z = escalate(quantile, 0, bits).with_bits(bits + _LOST_BITS)
    return z, z / 2 + normal.density(zero(z.bits)) * (_area(z, bits, is_fc) + 1)


def _area(z: Ball, bits: int, is_fc: bool) -> Ball:
    """The integral of (t − x) exp(−x²/2) over x > 0, by Taylor steps with bounded remainders."""
    x, t, area = zero(z.bits), z, zero(z.bits)
    s = z if is_fc else None
    step = (z / 16).centre()
    while True:
        weight = exp(-x * x / 2)
        rest = (t - x) * weight * 2  # As t − x falls, this bounds the rest of the integral.
        if rest.magnitude() < -bits or (s and s.mid <= 4 * s.rad):
            return area.widened(rest)
        depth = max(bits + weight.magnitude(), 0) + 8  # Later steps count for less.
        order = depth // 3 + 4
        # The slope of s is at least −weight. So this keeps s positive, as its equation needs.
        if s and (step - (longest := (s - s.radius() * 2) / weight * Fraction(63, 64))).mid > 0:
            step = longest.centre()
        while not (remainders := _remainders(x, t, s, step, order, depth)):
            step = (step * Fraction(2, 3)).centre()
        t, moved, area = (
            _value([*terms[:order], last], step)
            for terms, last in zip(_series(x, t, s, area, order), remainders, strict=True)
        )
        x, s, step = x + step, s and moved, (step * Fraction(9, 8)).centre()


def _remainders(
    x: Ball, t: Ball, s: Ball | None, step: Ball, order: int, depth: int
) -> list[Ball] | None:
    """Lagrange's coefficients over a step, if they are small. The slope of t is from 0 to 1."""
    half = (step / 2).widened(step / 2)
    try:
        falling = s and s - half * exp(-x * x / 2)
        series = _series(x + half, t + half, falling, zero(x.bits), order)
    except Undecided:
        return None
    lasts = [terms[-1] for terms in series]
    errors = (_value([*[zero(x.bits)] * order, last], step) for last in lasts)
    return lasts if all(x.is_zero() or x.magnitude() < -depth for x in errors) else None


def _series(x: Ball, t: Ball, s: Ball | None, area: Ball, order: int) -> list[list[Ball]]:
    """The Taylor coefficients at x of t, s and the area."""
    # With e = exp(−x²/2), their slopes are v = x/(t + s e), −e v and (t − x) e.
    # Where s is fixed, and so not given, v = x/t.
    nothing = zero(x.bits)
    line = [x, nothing + 1, *[nothing] * order]
    ts, ss, areas, es = [t], [s or nothing], [area], [exp(-x * x / 2)]
    divisor: list[Ball] = []
    vs: list[Ball] = []

    def product(one: list[Ball], other: list[Ball]) -> Ball:
        """The newest coefficient of the product of two series."""
        return sum(map(Ball.__mul__, one, reversed(other)), nothing)

    for k in range(order):
        divisor.append(ts[k] + product(ss, es))
        vs.append((line[k] - product(vs, divisor[1:])) / divisor[0])
        fall = product(line[:2], es)
        areas.append((product(ts, es) - fall) / (k + 1))
        ts.append(vs[k] / (k + 1))
        ss.append(-product(vs, es) / (k + 1) if s else nothing)
        es.append(-fall / (k + 1))
    return [ts, ss, areas]


def _value(terms: list[Ball], step: Ball) -> Ball:
    return functools.reduce(lambda total, term: total * step + term, reversed(terms))
