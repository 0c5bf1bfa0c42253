"""Pairs of counts (x, y) in an on and an off region, for the search by enclosure.

`fcexact.search.on_off` defines a pair's deficit, its best background B, and r.
"""

import functools
import math
from fractions import Fraction
from itertools import pairwise

import numpy as np

from fcexact.exact.ball import Ball
from fcexact.exact.precision import zero
from fcexact.search import on_off
from fcexact.search.enclosure.experiment import (
    AHEAD,
    BEHIND,
    SLACK,
    UNDERFLOW,
    UNKNOWN,
    Experiment,
    Floats,
    Indices,
    Mask,
    Outcomes,
    Ranks,
    ranks_of,
    runs,
    sums,
)
from fcexact.search.enclosure.poisson import LikelyCounts


class OnOffExperiment(Experiment):
    """n counts in the on region and m in the off region, whose background is τ times as large."""

    anchor: Fraction

    def __init__(self, n: int, m: int, tau: Fraction) -> None:
        self.n, self.m, self.tau = n, m, tau
        self.anchor = max(n - m / tau, Fraction(0))

    def ranges(self, alpha: float) -> list[float]:
        """The p-value is at most 4√R, and R falls on both sides of the best fit."""
        enough, best = 2 * math.log(4 / alpha) + 1, float(self.anchor)  # 1 covers all rounding.
        reach = 1.25 ** np.arange(64)  # Up to a million.
        signals = np.stack([np.maximum(best - reach, 0), best + reach])
        n, m = np.array([self.n, self.m], np.float64)
        deficits, _ = _rough_deficit(n, m, signals, self)
        below, above = (deficits > enough) | (signals == 0)
        return [float(signals[0, below.argmax()]), float(signals[1, above.argmax()])]

    def window(self, low: float, high: float, depth: int) -> Outcomes:
        return _Pairs(self, low, high, depth)

    def means(self, low: float, high: float) -> tuple[tuple[float, float], tuple[float, float]]:
        """The least and most, over a range, of the means at which x and y are drawn.

        A computed B is the true one at a signal 3 rounding errors away, to 16 more.
        """
        tau, down, up = float(self.tau), 1 - SLACK / 64, 1 + SLACK / 64
        low, high = low * down, high * up
        most, least = (self._rough_background(mu, tau) for mu in (low, high))
        on = (low + most) * down, (high + least) * up
        return on, (tau * least * down, tau * most * up)

    def _rough_background(self, mu: float, tau: float) -> float:
        a = self.n + self.m - (1 + tau) * mu
        root = math.sqrt(a * a + 4 * (1 + tau) * self.m * mu)
        return (a + root) / (2 * (1 + tau)) if a >= 0 else 2 * self.m * mu / (root - a)


class _Pairs(Outcomes):
    """A rectangle of pairs, numbered along rows of one y."""

    def __init__(self, experiment: OnOffExperiment, low: float, high: float, depth: int) -> None:
        self.experiment, self.rest = experiment, Fraction(1, 2**depth)
        self.xs, self.ys = (
            LikelyCounts(*means, depth + 2) for means in experiment.means(low, high)
        )
        self.shape = len(self.ys.counts), len(self.xs.counts)

    def named(self) -> Ranks:
        """Of pairs with one best fit above 0, or one ratio x/y below 1/τ, the larger is ahead."""
        n, m, tau = self.experiment.n, self.experiment.m, self.experiment.tau
        xs, ys, ranks = self.xs.counts, self.ys.counts, np.zeros(self.shape, np.int8)
        if not n:  # Every pair (0, y) has the deficit μ.
            ranks[:, : int(0 in xs)] = BEHIND
            return ranks.ravel()
        rise = tau if self.experiment.anchor else Fraction(m, n)
        for x in xs[(n - xs.start) % rise.denominator :: rise.denominator]:
            y = m + (x - n) // rise.denominator * rise.numerator
            if y in ys:
                ranks[y - ys.start, x - xs.start] = AHEAD if x > n else BEHIND
        return ranks.ravel()

    def ranks(self, outcomes: Indices, low: float, high: float) -> Ranks:
        """A convex curve lies below its chord, by at most a quarter of its turn times the width."""
        experiment, (row, column) = self.experiment, np.divmod(outcomes, self.shape[1])
        x = np.append(self.xs.values[column], experiment.n)  # The observed pair comes last.
        y = np.append(self.ys.values[row], experiment.m)
        deficit, ratio = _rough_deficit(x, y, np.array([[low], [high]]), experiment)
        most_ratio, least_ratio = ratio[0] * (1 + SLACK), ratio[1] * (1 - SLACK)
        sag = (most_ratio - least_ratio) * ((high - low) / 4)
        error = SLACK * (x + y + (high + x[-1] + y[-1]))
        margin = deficit[:, -1:] - deficit
        least, most = margin.min(0) - sag[-1] - error, margin.max(0) + sag + error
        if not (low or experiment.anchor) and high:  # Those that tie at 0 part as their slopes do.
            tied = np.append(row >= self._first_tied[column], True)
            least = np.where(tied, least_ratio - most_ratio[-1], least)
            most = np.where(tied, most_ratio - least_ratio[-1], most)
        ranks = ranks_of(least[:-1], most[:-1])
        # At a large τ, pairs with the observed x are too near it for those bounds. But at one x,
        # the deficit rises with y while μ is above the best fit, and falls while it is below.
        same = np.flatnonzero((x[:-1] == x[-1]) & (ranks == UNKNOWN))
        if same.size:
            fits = x[-1] - np.stack([y[same], np.full(same.size, y[-1])]) / float(experiment.tau)
            above = low > np.maximum(fits.max(0) + SLACK * x[-1], 0)
            side = above.view(np.int8) - (high < fits.min(0) - SLACK * x[-1]).view(np.int8)
            ranks[same] = side * np.sign(y[-1] - y[same])
        return ranks

    @functools.cached_property
    def _first_tied(self) -> Indices:
        """For each x, the first row whose best fit is 0."""
        above, below = self.experiment.tau.as_integer_ratio()
        ys = self.ys.counts
        return np.array([min(-(-x * above // below), ys.stop) - ys.start for x in self.xs.counts])

    def most(self, outcomes: Mask, low: float, high: float) -> float:
        on, off = self.experiment.means(low, high)
        rows = np.einsum("yx,x->y", outcomes.reshape(self.shape), self.xs.most(*on))
        return float((rows * self.ys.most(*off)).sum()) * (1 + SLACK * sum(self.shape)) + UNDERFLOW

    def margin(self, outcome: int, mu: Ball) -> tuple[Ball, Ball]:
        n, m, tau = self.experiment.n, self.experiment.m, self.experiment.tau
        row, column = divmod(outcome, self.shape[1])
        x, y = self.xs.counts[column], self.ys.counts[row]
        own, own_ratio = on_off.deficit(n, m, mu, tau)
        other, ratio = on_off.deficit(x, y, mu, tau)
        if mu.is_zero() and (own - other).holds_zero() and _odds(n, m, tau) == _odds(x, y, tau):
            return mu, ratio - own_ratio
        return own - other, ratio - own_ratio

    def always_tie(self, outcomes: list[int]) -> bool:
        return len(outcomes) == 1 or not any(self.xs.counts[i % self.shape[1]] for i in outcomes)

    def probability(self, outcomes: Mask, mu: Ball) -> tuple[Ball, Ball]:
        n, m, tau = self.experiment.n, self.experiment.m, self.experiment.tau
        background, drift = on_off.best_background(n, m, mu, tau)
        on, off = self.xs.probabilities(mu + background), self.ys.probabilities(background * tau)
        across, down = sums(on[1:]), sums(off[1:])
        rows, total = outcomes.reshape(self.shape), zero(mu.bits)
        by_on = by_off = total
        changes = np.flatnonzero((rows[1:] != rows[:-1]).any(1)) + 1
        # The slope of p(k) in its mean is p(k − 1) − p(k). Both lists start one count early.
        for top, bottom in pairwise([0, *changes.tolist(), len(rows)]):
            height, rise = down(top, bottom), off[top] - off[bottom]
            for start, stop in runs(rows[top]):
                width = across(start, stop)
                total += width * height
                by_on += (on[start] - on[stop]) * height
                by_off += width * rise
        return total, by_on * (drift + 1) + by_off * drift * tau


def _rough_deficit(
    x: Floats, y: Floats, mu: Floats, experiment: OnOffExperiment
) -> tuple[Floats, Floats]:
    """The deficit, to (x + y + μ) `SLACK`; and r, to a relative `SLACK`.

    B is as in `means`. No logarithm here exceeds 64, and each has its own and its argument's error.
    """
    tau, total = float(experiment.tau), x + y
    a = total - (1 + tau) * mu
    product = 2 * y * mu
    sum_ = np.abs(a) + np.sqrt(a * a + 2 * (1 + tau) * product)
    background = np.where(a >= 0, sum_ / (2 * (1 + tau)), product / (sum_ + UNDERFLOW))
    ratio = x / (mu + background + UNDERFLOW)
    no_x, no_y = x == 0, y == 0  # They turn 0 ln 0 into 0 ln 1.
    logs = x * np.log(ratio + no_x) + y * np.log((y + no_y) / (tau * background + no_y))
    fit = (total + (no_x & no_y)) / (1 + tau)
    at_zero = x * np.log(x / fit + no_x) + y * np.log(y / (tau * fit) + no_y)
    return logs + mu * (1 - ratio) - at_zero * (x * tau < y), ratio


def _odds(x: int, y: int, tau: Fraction) -> Fraction:
    """1/R at μ = 0, which is rational, so that different pairs can tie."""
    if x * tau <= y:
        return Fraction(1)
    fit = (x + y) / (1 + tau)
    return (x / fit) ** x * (y / (tau * fit)) ** y
