"""The mean of the Feldman-Cousins or likelihood limit, summed in float64 with a bounded error.

Every limit is searched for twice, with each tail at the least and at the most that it can be. The
`side` of a bound, −1 or +1, says which. See docs/proofs.md.
"""

import functools
import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from fcexact.exact import levels
from fcexact.exact.ball import Ball, log, sqrt
from fcexact.exact.precision import escalate, real
from fcexact.exact.probability import probability
from fcexact.exact.tails import two_tails
from fcexact.inputs import Level
from fcexact.progress import steps
from fcexact.rules.likelihood import most_deficit
from fcexact.search.enclosure.experiment import FLOAT_BITS, Floats, Mask

_DEVIATIONS = 6  # Counts further from b hold 2e-9, and move a mean of 1e5 by 0.002 at most.
_BLOCK = 1 << 13  # Counts that are searched at once, to stay in the cache.
_NARROW = 2.0**-14  # Where a bisection ends: four units in the last place of a mean of 2^36.

# 512 rounding errors. It is assumed that exp, log1p and erfc in float64 are right to 16 of them.
_SLACK = 2.0**-44

_erfc = np.frompyfunc(math.erfc, 1, 1)


def mean_limit(b: Fraction, cl: Level, monotone: bool, is_fc: bool = True) -> Ball:
    """An enclosure of the mean limit, for b from 1e4 to 2^36."""
    mean, alpha = Ball.of(b, FLOAT_BITS), levels.alpha(cl)(FLOAT_BITS)
    spread = _DEVIATIONS * math.isqrt(int(b))
    first, last = int(b) - spread, int(b) + spread
    limits = functools.partial(upper_limits, b=float(b), alpha=float(alpha), monotone=monotone)
    if not is_fc:
        most = float(escalate(real(most_deficit(cl)), 0))
        limits = functools.partial(likelihood_limits, b=float(b), most=most)
    low = high = Fraction(0)
    for start in steps(range(first, last + 1, _BLOCK), "Summing limits"):
        counts = np.arange(start, min(start + _BLOCK, last + 1), dtype=np.float64)
        low += _share(counts, float(b), limits(counts, side=-1), -1)
        high += _share(counts, float(b), limits(counts, side=+1), +1)
    # A limit is at most 2 max(n − b, 0) + 2L + √(2bL), with L = ln(2/α); and n p(n) = b p(n − 1).
    depth = -log(alpha / 2) * 2
    rest = two_tails(first - 1, last + 1, mean) * (depth + sqrt(depth * b))
    rest += probability(last, mean) * b * 2
    return (rest / 2 + (low + high) / 2).widened(rest / 2 + (high - low) / 2)


def _share(n: Floats, b: float, limits: Floats, side: int) -> Fraction:
    """A bound on the sum of these counts' limits, each times its probability."""
    weights = np.exp(-_deviance(n, b) - 1 / (12 * n)) / np.sqrt(math.tau * n)
    weights *= 1 + side * _SLACK * (abs(n - b) + 64)
    return Fraction(math.fsum(weights * limits))


def upper_limits(n: Floats, b: float, alpha: float, monotone: bool, side: int) -> Floats:
    """Bounds on the limits, by the segments of docs/method.md."""

    def accepts(n: Floats, rival: Floats, mean: Floats) -> Mask:
        return _tail(n, mean, +1, side) + _tail(rival - 1, mean, -1, side) > alpha

    def accepts_edge(n: Floats, rival: Floats, b: Floats | float) -> Mask:
        return accepts(n, rival, _edge(n, rival, b))

    first = np.maximum(n + 1, math.floor(b))
    reach = 2 ** math.ceil(math.log2(4 * math.sqrt(2 * b * math.log(2 / alpha))))
    last, rival = _bisect(lambda rival: accepts_edge(n, rival, b), first, first + reach, 1)
    assert not accepts_edge(n, rival, b).any(), "the p-value is at most 2 R(n)"
    ends = _edge(n, last, b), _edge(n, rival, b)
    limits = _bisect(lambda mean: accepts(n, rival, mean), *ends, _NARROW)[side > 0] - b
    if monotone and n[0] < b:
        # The rival's edge falls as a signal while the background grows, until its wedge is born.
        start = np.full_like(n, b)
        later = _bisect(lambda b: ~accepts_edge(n, rival, b), start, rival, _NARROW)[side < 0]
        limits = np.maximum(limits, _edge(n, rival, later) - later)
    return limits + side * _SLACK * b / 4


def likelihood_limits(n: Floats, b: float, most: float, side: int) -> Floats:
    """Bounds on the signals at which −ln R is `most`."""
    fit = np.maximum(n, b)

    def accepts(mean: Floats) -> Mask:
        return _deviance(n, mean) - _deviance(n, fit) <= most + side * _SLACK * (mean - n + 1)

    beyond = fit + 4 * np.sqrt(fit * (most + 1))
    return _bisect(accepts, fit, beyond, _NARROW)[side > 0] - b + side * _SLACK * b / 4


def _bisect(
    holds: Callable[[Floats], Mask], low: Floats, high: Floats, width: float
) -> tuple[Floats, Floats]:
    """Points this near each other. The first is `low` or holds; the last is `high` or does not."""
    while (high - low).max() > width:
        middle = (low + high) / 2
        is_low = holds(middle)
        low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
    return low, high


def _edge(n: Floats, rival: Floats, b: Floats | float) -> Floats:
    """The mean at which n ties with a larger count."""
    fit = np.maximum(n, b)
    edge: Floats = fit * np.exp(_deviance(np.maximum(rival, fit), fit) / (rival - n))
    return edge


def _tail(k: Floats, mean: Floats, direction: int, side: int) -> Floats:
    """A bound on the probability of at most k counts (direction +1), or of more (−1)."""
    # These are the first three terms of `exact.tail_uniform`.
    r, root = np.copysign(np.sqrt(2 * _deviance(k, mean)), (mean - k) * direction), np.sqrt(k)
    error = 5 * (r * r + 2) / (k * root) + _SLACK * root
    factor = direction * 2 / (3 * root) + r / (12 * k) + side * error
    normal = np.asarray(_erfc(r / math.sqrt(2)), np.float64) / 2
    tail: Floats = normal + np.exp(-r * r / 2) / math.sqrt(math.tau) * factor
    return tail


def _deviance(k: Floats, mean: Floats | float) -> Floats:
    """k ln(k/mean) − k + mean, to 32 rounding errors of k − mean."""
    deviance: Floats = np.maximum(k * np.log1p((k - mean) / mean) - (k - mean), 0)
    return deviance
