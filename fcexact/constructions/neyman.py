"""Neyman's classical intervals. Each limit is the mean at which one tail has a given size."""

from fractions import Fraction

from fcexact.constructions.base import DEEPEST, Construction, Run
from fcexact.exact import levels
from fcexact.exact.ball import Ball, exp, log, sqrt
from fcexact.exact.precision import Real, exceeds, remembered, size_of, zero
from fcexact.exact.probability import probability
from fcexact.exact.roots import root
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level
from fcexact.search.quantiles import quantile


class _Classical(Construction):
    """The interval is defined by the count's tails, so coverage needs no limit computed."""

    limits_rise = True

    def upper_bound(self, b: Fraction, cl: Level) -> tuple[Fraction, Fraction]:
        return Fraction(2), Fraction(DEEPEST)  # F(n; λ) ≤ 2^n e^(−λ/2)


class Upper(_Classical):
    """The signals with F(n; μ + b) ≥ 1 − CL."""

    name, title = "upper", "Classical one-sided"
    is_one_sided = True

    def limits(self, n: int, b: Fraction, cl: Level) -> tuple[Real, Real] | None:
        if float(cl) < 0.5:  # The same condition on the other tail, which is then the small one.
            limit = signal_at_tail(n + 1, b, levels.confidence(cl), rising=True)
        else:
            limit = signal_at_tail(n, b, levels.alpha(cl), rising=False)
        return None if limit is None else (zero, limit)

    def covering(self, mu: Fraction, b: Fraction, cl: Level, window: Run) -> list[Run]:
        return _within(window, quantile(levels.alpha(cl), mu + b), window[1])


class Central(_Classical):
    """The signals at which each tail is at least (1 − CL)/2."""

    name, title = "central", "Classical central"

    def limits(self, n: int, b: Fraction, cl: Level) -> tuple[Real, Real] | None:
        half = _half_alpha(cl)
        high = signal_at_tail(n, b, half, rising=False)
        if high is None:
            return None
        low = signal_at_tail(n, b, half, rising=True) if n else None
        return low or zero, high

    def covering(self, mu: Fraction, b: Fraction, cl: Level, window: Run) -> list[Run]:
        half, mean = _half_alpha(cl), mu + b
        return _within(window, quantile(half, mean), quantile(lambda bits: 1 - half(bits), mean))


def _half_alpha(cl: Level) -> Real:
    alpha = levels.alpha(cl)
    return remembered(lambda bits: alpha(bits) / 2)


def _within(window: Run, first: int, last: int) -> list[Run]:
    first, last = max(first, window[0]), min(last, window[1])
    return [(first, last)] if first <= last else []


def signal_at_tail(k: int, b: Fraction, wanted: Real, *, rising: bool) -> Real | None:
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
