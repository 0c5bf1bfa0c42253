"""The likelihood of several channels, and its best fit.

Here the signal t is the sum over the channels. One that has the *share* w of it has the mean
w (c + t), where its *offset* c is b/w. The log-likelihood of the counts k is Σ k ln(c + t) − t.
"""

import bisect
import functools
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

from fcexact import notation
from fcexact.exact.ball import Ball, Undecided, log
from fcexact.exact.precision import Real, escalate, real, remembered, settled_bits, size_of, zero
from fcexact.exact.roots import root
from fcexact.multiprecision import to_fraction
from fcexact.search.rounding import Limit

_SIMPLE_BITS = 80  # Of a denominator. That of a number halfway between two floats has about 54.


class Channels:
    """Observed channels, by falling offset. Those with one offset are merged, which is exact.

    A rational signal is given as a fraction wherever it could lie on a boundary at `digits`.
    """

    def __init__(
        self, ns: Sequence[int], bs: Sequence[Fraction], signals: Sequence[Fraction], digits: int
    ) -> None:
        self.scale = sum(signals, Fraction(0))  # t over the user's factor.
        merged: dict[Fraction, tuple[int, Fraction]] = {}
        for n, b, signal in zip(ns, bs, signals, strict=True):
            if signal:
                count, total = merged.get(b / signal, (0, 0))
                merged[b / signal] = count + n, total + signal
        order = sorted(merged, reverse=True)
        self.counts = [merged[ratio][0] for ratio in order]
        self.shares = [merged[ratio][1] / self.scale for ratio in order]
        self.offsets = [ratio * self.scale for ratio in order]
        self.size = size_of(sum(self.counts), self.offsets[0])
        self._digits = digits

    @functools.cached_property
    def observed(self) -> "Likelihood":
        """The likelihood of the observed counts."""
        return Likelihood(self.counts, self.offsets, self.size)

    @functools.cached_property
    def best_fit(self) -> Limit:
        """That of the observed counts."""
        fit = self.observed.fit
        if isinstance(fit, Fraction):
            return fit
        return self.recognised(fit, lambda t: not self.observed.trend(t))

    def deficit(self, t: Ball) -> tuple[Ball, Ball]:
        """−ln R of the observed counts, which is convex; and its slope."""
        return self.observed.peak(t.bits) - self.observed.log(t), -self.observed.slope(t)

    def recognised(self, signal: Real, is_it: Callable[[Fraction], bool]) -> Limit:
        """A positive signal as a fraction, if a simple one beside it passes an exact test."""
        length = settled_bits(self._digits) + 2 * _SIMPLE_BITS

        def attempt(bits: int) -> Ball:
            ball = signal(bits)
            if ball.rad << length > ball.mid:
                raise Undecided
            return ball

        ball = escalate(attempt, self.size, length)
        near = to_fraction((ball.mid, ball.exp))
        decimal = Fraction(notation.rounded(near / self.scale, self._digits + 20))
        for simple in (near.limit_denominator(2**_SIMPLE_BITS), decimal * self.scale):
            if (ball - simple).holds_zero() and is_it(simple):
                return simple
        return signal


class Likelihood:
    """That of one outcome, as a function of the signal."""

    def __init__(self, counts: Sequence[int], offsets: Sequence[Fraction], size: int) -> None:
        self._terms = [(k, c) for k, c in zip(counts, offsets, strict=True) if k]
        self._size = size
        self._in_balls = functools.cache(
            lambda bits: [(k, Ball.of(c, bits)) for k, c in self._terms]
        )
        self.fit = self._fit()
        self.peak: Real = remembered(lambda bits: self.log(real(self.fit)(bits)))

    def log(self, t: Ball) -> Ball:
        """Its logarithm. Channels with one count share a logarithm, which is the costly step."""
        products: dict[int, Ball] = defaultdict(lambda: Ball.of(1, t.bits))
        for k, c in self._in_balls(t.bits):
            products[k] *= c + t
        return sum((log(product) * k for k, product in products.items()), -t)

    def slope(self, t: Ball) -> Ball:
        """The slope of its logarithm, which falls."""
        ratios = (Ball.of(k, t.bits) / (c + t) for k, c in self._in_balls(t.bits))
        return sum(ratios, Ball.of(-1, t.bits))

    def trend(self, t: Fraction) -> int:
        """The sign of that slope, where it is finite."""
        slope = self.slope(Ball.of(t, 2 * self._size + 64))
        value = sum(k / (c + t) for k, c in self._terms) - 1 if slope.holds_zero() else slope.mid
        return (value > 0) - (value < 0)

    def _fit(self) -> Limit:
        """It is at least each k − c. Its size is found first, as the offsets' sizes may differ."""
        least = max([Fraction(0), *(k - c for k, c in self._terms)])
        if self.trend(least) <= 0:
            return least
        powers = range(self._size + 1)
        power = bisect.bisect(powers, 0, key=lambda j: -self.trend(least + 2**j))
        low, high = least + 2**power // 2, least + 2**power

        def curve(t: Ball) -> tuple[Ball, Ball]:
            turns = (Ball.of(-k, t.bits) / (c + t) / (c + t) for k, c in self._in_balls(t.bits))
            return self.slope(t), sum(turns, zero(t.bits))

        return root(curve, real(low), real(high), rising=False)
