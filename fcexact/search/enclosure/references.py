"""What a count's probability is divided by, in Conrad's ordering and in Hill's."""

import abc
import functools
import math
from fractions import Fraction

import numpy as np

from fcexact.exact.ball import Ball
from fcexact.exact.precision import Real, real, remembered, zero
from fcexact.exact.probability import probability
from fcexact.exact.roots import root
from fcexact.search.enclosure.experiment import (
    SLACK,
    UNDERFLOW,
    Floats,
    Indices,
    log_factorials,
    whole_table,
)
from fcexact.search.enclosure.law import Law

# Not a half, so that no round number, which a best fit could be, is ever tried.
_SPLIT = 0.5 + 1 / (100 * math.pi)


class References(abc.ABC):
    """The denominators of the ratios under one law."""

    last_tied: int  # The counts up to this one, if any, all have the top rank at μ = 0.

    def __init__(self, law: Law) -> None:
        self.law = law

    @abc.abstractmethod
    def bounds(self, counts: Indices) -> tuple[Floats, Floats]:
        """Those known so far, in float64."""

    def tighten(self, k: int) -> bool:
        """Improves a count's bounds, if that can be done."""
        return False

    @abc.abstractmethod
    def exact(self, k: int) -> Real:
        """One count's denominator."""

    def total(self, last: int) -> float:
        """At least their sum up to this count. No p(k; mean) exceeds 1/√(2πk)."""
        return 1 + math.sqrt(2 * last / math.pi)


class Plain(References):
    """Hill's: the Poisson probability at the best fit, as if there were no errors."""

    def __init__(self, law: Law) -> None:
        super().__init__(law)
        self.last_tied = -1 if law.b_sigma else law.mode
        self._table = functools.cache(self._bounds)

    def bounds(self, counts: Indices) -> tuple[Floats, Floats]:
        least, most = self._table(whole_table(int(counts.max()) + 1))
        return least[counts], most[counts]

    def _bounds(self, count: int) -> tuple[Floats, Floats]:
        """The exponent takes 32 rounding errors of each term."""
        counts = np.arange(count)
        mean = np.maximum(counts, max(float(self.law.b), UNDERFLOW))
        gain, loss = counts * np.log(mean), mean + log_factorials(count)
        error = SLACK / 128 * (gain + loss + 1)
        return np.exp(gain - loss - error), np.exp(gain - loss + error)

    def exact(self, k: int) -> Real:
        return lambda bits: probability(k, Ball.of(max(Fraction(k), self.law.b), bits))


class Peaks(References):
    """Conrad's: the largest probability at any signal. Each is bracketed only as far as needed.

    What has been learnt affects the time alone. It is replaced whole, so threads can share it.
    """

    def __init__(self, law: Law) -> None:
        super().__init__(law)
        self.last_tied = law.mode
        at_zero, nothing = law.rough(0.0, law.mode + 1), np.zeros(law.mode + 1)
        # For each count: signals below and above its best fit, at most its peak, and at least its
        # probability at the second signal.
        self._known = np.stack([nothing, nothing, at_zero.least, at_zero.most])
        self._exact: dict[int, Real] = {}

    def _table(self, last: int) -> Floats:
        """A best fit is at most its count."""
        known = self._known
        if last >= known.shape[1]:
            new = np.arange(known.shape[1], whole_table(last + 1))
            self._known = known = np.hstack([known, [0 * new, new + 1, 0 * new, 0 * new + 1]])
        return known

    def bounds(self, counts: Indices) -> tuple[Floats, Floats]:
        low, high, least, at_high = self._table(int(counts.max()))[:, counts]
        return np.maximum(least, UNDERFLOW), np.minimum(at_high * self.law.drop(low, high), 1)

    def tighten(self, k: int) -> bool:
        """Splits the bracket on its best fit. The signal tried serves the counts near it too."""
        known = self._table(k).copy()
        mu = float(known[0, k] + _SPLIT * (known[1, k] - known[0, k]))
        if k <= self.last_tied or not known[0, k] < mu < known[1, k]:
            return False
        count = min(k + k // 4 + 2, known.shape[1])
        at, (low, high, least, at_high) = self.law.rough(mu, count), known[:, :count]
        below, above = at.rising & (mu > low), at.falling & (mu < high)
        low[below], high[above], at_high[above] = mu, mu, at.most[above]
        np.maximum(least, at.least, out=least)
        self._known = known
        return bool(below[k] or above[k])

    def exact(self, k: int) -> Real:
        if k not in self._exact:
            fit = zero if k <= self.last_tied else self._fit(k)
            self._exact[k] = remembered(lambda bits: self.law.derivatives((k,), fit(bits), 1)[0][0])
        return self._exact[k]

    def _fit(self, k: int) -> Real:
        def curve(mu: Ball) -> tuple[Ball, Ball]:
            _, slope, turn = self.law.derivatives((k,), mu, 3)[0]
            return slope, turn

        while not self._table(k)[0, k] and self.tighten(k):  # At μ = 0 the slope may vanish too.
            pass
        low, high = (real(Fraction(end)) for end in self._table(k)[:2, k].tolist())
        return root(curve, low, high, rising=False)

    def total(self, last: int) -> float:
        """No signal gives j counts with a probability above A/j, where A = 1/2σ + 0.3."""
        sigma = float(self.law.sigma)
        spread = 1 + (0.5 / sigma + 0.3) * (1 + math.log(last)) if sigma else math.inf
        return min(super().total(last), spread)
