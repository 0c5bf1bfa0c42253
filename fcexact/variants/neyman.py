"""Neyman's classical intervals. Each limit is the mean at which one tail has a given size."""

from fractions import Fraction

from fcexact.exact import levels
from fcexact.exact.ball import Ball, exp, log, sqrt
from fcexact.exact.precision import Real, exceeds, remembered, size_of, zero
from fcexact.exact.probability import probability
from fcexact.exact.roots import root
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level


def upper(n: int, b: Fraction, cl: Level) -> tuple[Real, Real] | None:
    """The signals with F(n; μ + b) ≥ 1 − CL."""
    if float(cl) < 0.5:  # The same condition on the other tail, which is then the small one.
        limit = _signal(n + 1, b, levels.confidence(cl), rising=True)
    else:
        limit = _signal(n, b, levels.alpha(cl), rising=False)
    return None if limit is None else (zero, limit)


def central(n: int, b: Fraction, cl: Level) -> tuple[Real, Real] | None:
    """The signals at which each tail is at least (1 − CL)/2."""
    alpha = levels.alpha(cl)
    half = remembered(lambda bits: alpha(bits) / 2)
    high = _signal(n, b, half, rising=False)
    if high is None:
        return None
    low = _signal(n, b, half, rising=True) if n else None
    return low or zero, high


def _signal(k: int, b: Fraction, wanted: Real, *, rising: bool) -> Real | None:
    """The signal at which G(k), if `rising`, or F(k) has a size of up to 1/2. None if negative.

    At a positive rational mean a tail is transcendental, so that signal is not zero.
    """
    tail = at_least if rising else at_most
    if b and exceeds(lambda bits: tail(k, Ball.of(b, bits)), wanted, size_of(k, b)) == rising:
        return None

    def curve(log_mean: Ball) -> tuple[Ball, Ball]:
        mean = exp(log_mean)
        value = tail(k, mean)
        slope = probability(k - 1, mean) if rising else -probability(k, mean)
        return log(value / wanted(mean.bits)), mean * slope / value

    # The far end is from Chernoff's bound, and the near one from the median of the gamma law.
    def far(bits: int) -> Ball:
        depth = -log(wanted(bits))
        reach = sqrt(depth * (2 * k))
        if not rising:
            return log(reach + depth * 2 + k)
        if (k - reach * 2).mid > 0:
            return log(k - reach)
        return log(Ball.of(k, bits)) - 1 - depth / k

    def near(bits: int) -> Ball:
        return log(Ball.of(k if rising else k + Fraction(1, 2), bits))

    solution = root(curve, *((far, near) if rising else (near, far)), rising=rising)
    return remembered(lambda bits: exp(solution(bits)) - b)
