"""The segment search, for orderings in which the p-values at the edges are not known to fall.

It needs two things of an ordering: a count's probability is log-concave with a likelihood ratio
that is monotone in μ, and R(k) has one maximum in k. The segments are then as for Feldman-Cousins.
"""

import abc
import math
from fractions import Fraction

from fcexact.exact.ball import Ball
from fcexact.exact.guesses import Guesses, NoGuesses
from fcexact.exact.precision import FIRST_GUARD_BITS, Real, exceeds
from fcexact.exact.segments import Side

# The cost grows with n and b. Up to this size, no level and no number of digits takes more than a
# few minutes (docs/variants.md).
LARGEST = 10_000


def reach(variance: float, alpha: Real) -> int:
    """Roughly how many counts outrank n at its upper limit. It is seldom too few."""
    depth = 1 - alpha(FIRST_GUARD_BITS).magnitude()  # log2(1/α)
    return math.ceil(2 * math.sqrt(variance * depth)) + 2 * depth + 1


class BoundedSide(Side, abc.ABC):
    """A side that proves, by bounds, that no edge beyond its last one is accepted.

    A "mean" here is the signal plus `offset`, which is only the variable that roots are sought in.
    """

    def __init__(
        self,
        n: int,
        offset: Fraction,
        variance: float,
        alpha: Real,
        step: int,
        guesses: Guesses | None = None,
    ) -> None:
        self._variance = variance
        super().__init__(n, offset, alpha, step, guesses or NoGuesses())

    @abc.abstractmethod
    def _at_most(self, k: int, mean: Ball) -> Ball: ...

    @abc.abstractmethod
    def _at_least(self, k: int, mean: Ball) -> Ball: ...

    @abc.abstractmethod
    def _ratio(self, mean: Ball) -> Ball:
        """R(n)."""

    def _reach(self) -> int:
        return reach(self._variance, self.alpha)

    def _tails(self, rival: int, mean: Ball) -> Ball:
        return self._at_most(min(self.n, rival), mean) + self._at_least(max(self.n, rival), mean)

    def _find_last(self) -> int:
        """From an accepted edge with a rejected one after it, discards ever wider ranges."""
        last = super()._find_last()
        done, width = last + self.step, 2
        while not self._is_end(done):
            outer = max(done + self.step * width, 0)
            if not self._may_accept(done, outer):
                done, width = outer, 2 * width
            elif width > 1:
                width //= 2
            else:
                done = outer
                last = outer if self.accepts(outer, self.edge(outer)) else last
        return last

    def _may_accept(self, done: int, outer: int) -> bool:
        """Whether a bound on the p-values at the edges after `done`, up to `outer`, exceeds α."""
        low, high = (self.mean(self.edge(rival)) for rival in (done, outer)[:: self.step])
        smaller, larger = sorted((self.n, done + self.step))

        def bound(bits: int) -> Ball:
            return self._at_most(smaller, low(bits)) + self._at_least(larger, high(bits))

        return exceeds(bound, self.alpha, self.size)

    def _is_end(self, done: int) -> bool:
        """Whether every edge after this one is rejected.

        At its edge a rival's tail is at most its ratio, which is R(n). Once F(n) + R(n) is below
        1, both of them fall with the signal (docs/variants.md).
        """
        if self.step < 0:
            return done <= 0  # The edge at μ = 0 is the first to be tried.
        mean = self.mean(self.edge(done))

        def bound(bits: int) -> Ball:
            return self._at_most(self.n, mean(bits)) + self._ratio(mean(bits))

        return exceeds(self.alpha, bound, self.size)
