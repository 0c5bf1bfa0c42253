"""The law q(k; μ) of a count, averaged over an uncertain efficiency and background.

It is the convolution of two laws from `cut_normal`: u for the signal and w for the background. The
slope in μ of the mean of any g(j) over u is the mean of t_j (g(j + 1) − g(j)). Each q(k; μ) has one
maximum in μ, its *peak* (docs/proofs.md).
"""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import zero
from fcexact.search import cut_normal
from fcexact.search.enclosure.experiment import (
    FLOAT_BITS,
    SLACK,
    UNDERFLOW,
    Floats,
    Mask,
    rough,
    whole_table,
)

_ONE = Fraction(1)
_TILTS = 2.0 ** np.arange(-24, 10, 0.25)  # Any value gives a bound; these are near the best.


class Rough(NamedTuple):
    """Bounds on each count's probability at one signal, and where its slope is proved."""

    least: Floats
    most: Floats
    rising: Mask
    falling: Mask


class Law:
    """One background, and the two standard deviations."""

    def __init__(self, b: Fraction, b_sigma: Fraction, efficiency_sigma: Fraction) -> None:
        self.b, self.b_sigma, self.sigma = b, b_sigma, efficiency_sigma
        self.mode = cut_normal.mode(b, b_sigma)  # The counts up to this one peak at μ = 0.
        self._rough_background = functools.cache(
            lambda count: _rough_probabilities(b, b_sigma, 1.0, count)
        )
        self._background = functools.lru_cache(maxsize=8)(
            lambda count, bits: cut_normal.probabilities(b, b_sigma, Ball.of(1, bits), count)[0]
        )

    def enough(self, mu: float, depth: float) -> int:
        """A count from which on the probability is below 2^−depth, at signals up to μ.

        By Chernoff's bound it is at most 4 exp(y m + y² V/2)/(1 + y)^k for any y > 0, where m and
        V are the mean and variance of the Poisson mean before the cuts. Each cut costs a factor 2.
        """
        mean, variance = mu + float(self.b), (float(self.sigma) * mu) ** 2 + float(self.b_sigma**2)
        exponents = 0.7 * (depth + 2) + _TILTS * (mean + _TILTS * variance / 2)
        return math.ceil(float((exponents / np.log1p(_TILTS)).min())) + 1

    def rough(self, mu: float, count: int) -> Rough:
        """The counts below `count`, in float64. A sum of positive terms errs by one unit a term."""
        background, _, background_error = self._rough_background(whole_table(count))
        signal, expected, error = _rough_probabilities(_ONE, self.sigma, mu, count)
        error += background_error + count * SLACK / 4096

        def bounds(terms: Floats) -> tuple[Floats, Floats]:
            total, found = np.zeros(count + 1), np.convolve(terms, background[:count])[:count]
            total[1 : len(found) + 1] = found  # It starts at the count −1.
            return np.maximum(total * (1 - error) - UNDERFLOW, 0), total * (1 + error) + UNDERFLOW

        (least, most), (weak, strong) = bounds(signal), bounds(signal * expected)
        return Rough(least[1:], most[1:], weak[:-1] > strong[1:], strong[:-1] < weak[1:])

    def drop(self, low: Floats | float, high: Floats | float) -> Floats:
        """At least a peak over the probability at `high`, if it lies between the two signals.

        Both bounds are Jensen's inequality at the peak: over the signal's counts, and over εμ.
        """
        variance, square = float(self.sigma) ** 2, (high - low) ** 2
        by_counts = (1 + variance) * square / (high + low + UNDERFLOW)
        by_scale = (3 * variance + 1) * square / (2 * variance * low * high + UNDERFLOW)
        loss = np.minimum(by_counts, np.where(low > SLACK, by_scale, np.inf))
        return np.exp(np.minimum(loss, 700) * (1 + SLACK) + SLACK)

    def background(self, count: int, bits: int) -> list[Ball]:
        """w(j), for j below `count` at least."""
        return self._background(whole_table(count), bits)

    def derivatives(self, counts: tuple[int, ...], mu: Ball, orders: int) -> list[list[Ball]]:
        """For each count k: q(k; μ) and its next derivatives, `orders` numbers in all."""
        background = self.background(max(counts) + 1, mu.bits)
        return self.averages([background[k::-1] for k in counts], mu, orders)

    def averages(self, functions: list[list[Ball]], mu: Ball, orders: int) -> list[list[Ball]]:
        """The same for the means over u of functions of j, which are zero past their ends."""
        count, nothing = max(map(len, functions)), zero(mu.bits)
        weights, expected = cut_normal.probabilities(_ONE, self.sigma, mu, count + orders)
        found: list[list[Ball]] = [[] for _ in functions]
        for order in range(orders):
            if order:
                weights = [u * t for u, t in zip(weights, expected[order - 1 :], strict=False)]
                functions = [list(map(Ball.__sub__, [*g[1:], nothing], g)) for g in functions]
            for means, g in zip(found, functions, strict=True):
                means.append(sum(map(Ball.__mul__, weights, g), nothing))
        return found


def _rough_probabilities(
    centre: Fraction, sigma: Fraction, mu: float, count: int
) -> tuple[Floats, Floats, float]:
    """The w(j) and t_j of `cut_normal`, as far as w does not underflow; and their relative error.

    A logarithm has 32 rounding errors of its own and of its argument, and each partial sum one.
    """
    signal = Fraction(mu)
    a = centre - sigma**2 * signal
    if sigma:
        bounds, shift = cut_normal.bounded_means(a, sigma, count, FLOAT_BITS)
        if any((high - low) << 53 > low for low, high in (bounds[0], bounds[-1])):
            raise Undecided  # Either recurrence is least accurate at one end.
        unit = 1 << shift
        expected = np.array([low / unit for low, _ in bounds])
        first = Ball(sum(bounds[0]), bounds[0][1] - bounds[0][0], -shift - 1, FLOAT_BITS)
    else:
        expected, first = np.full(count, float(a)), Ball.of(a, FLOAT_BITS)
    steps = np.empty(count)
    steps[0] = rough(cut_normal.log_none(centre, sigma, signal, first) - 1) + 1
    steps[1:] = np.log(np.maximum(expected[:-1] * mu / np.arange(1, count), 1e-305))
    logs = np.cumsum(steps)
    kept = int(np.flatnonzero(logs > -690).max(initial=0)) + 1
    error = (np.abs(steps[:kept]).sum() + kept + 1) / 256 + np.abs(logs[:kept]).sum() / 4096
    return np.exp(logs[:kept]), expected[:kept], float(error) * SLACK
