"""The segments on one side of the best fit, and the search among them.

Going outwards from the best fit, counts come to outrank n one by one. Each is a *rival*. Its
*edge* is the signal at which it ties with n, and its *segment* runs from the edge before to that
edge. There the counts strictly between n and the rival outrank n, so the p-value is two tails:
from n away from the rival, and from the rival away from n.
"""

import functools
import math
from fractions import Fraction

from fcexact.exact import ordering
from fcexact.exact.ball import Ball, exp, log
from fcexact.exact.precision import Real, exceeds, zero
from fcexact.exact.roots import root
from fcexact.exact.tails import at_least, at_most, probability


def two_tails(n: int, rival: int, mean: Ball) -> Ball:
    """The probability of the counts that are not strictly between n and the rival."""
    return at_most(min(n, rival), mean) + at_least(max(n, rival), mean)


class Side:
    """The segments above the best fit (step +1), or below it (step −1, only if n > b)."""

    def __init__(self, n: int, b: Fraction, alpha: Real, step: int) -> None:
        self.n, self.b, self.alpha, self.step = n, b, alpha, step
        # Nothing outranks n at this rival's edge, so that edge is accepted at every level.
        self.first = max(n + 1, math.floor(b)) if step > 0 else n - 1
        self.edge = functools.cache(lambda rival: ordering.crossing(n, rival, b))

    def mean(self, signal: Real) -> Real:
        """μ + b."""
        return lambda bits: signal(bits) + self.b

    def accepts(self, rival: int, signal: Real) -> bool:
        """Whether the p-value formula of this rival's segment exceeds α at the signal."""
        return self.tails_exceed_alpha(signal, rival, signal)

    def tails_exceed_alpha(self, own_signal: Real, rival: int, rival_signal: Real) -> bool:
        """Compares α with the tail of n at one signal plus that of the rival at another.

        Going outwards, the tail of n falls. A rival's tail rises, and is smaller for a later rival.
        The right choice of arguments therefore bounds the p-value over many segments at once.
        """
        own, other = (at_most, at_least) if self.step > 0 else (at_least, at_most)
        own_mean, rival_mean = self.mean(own_signal), self.mean(rival_signal)
        return exceeds(
            lambda bits: own(self.n, own_mean(bits)) + other(rival, rival_mean(bits)), self.alpha
        )

    @functools.cached_property
    def last(self) -> int:
        """The outermost rival whose edge is accepted. Every edge beyond it is proved rejected."""
        outer = self._horizon()
        width = abs(outer - self.first)
        while outer != self.first:
            width = min(width, abs(outer - self.first))
            inner = outer - self.step * (width - 1)
            if not self.tails_exceed_alpha(self.edge(inner), inner, self.edge(outer)):
                outer = inner - self.step
            elif width == 1:  # For a single edge, the bound is the p-value itself.
                break
            else:
                width //= 2
        return outer

    def _horizon(self) -> int:
        """A rival beyond which every edge is rejected, by Chernoff's bound p ≤ 2 R(n)."""
        distance = 1
        while (rival := self.first + self.step * distance) >= 0:
            if exceeds(self.alpha, functools.partial(self._chernoff, rival)):
                return rival - self.step
            distance *= 2
        return -1

    def _chernoff(self, rival: int, bits: int) -> Ball:
        return exp(ordering.log_ratio(self.n, self.mean(self.edge(rival))(bits), self.b)) * 2

    def limit(self) -> Real:
        """The outermost accepted signal: the lower limit, or the raw upper limit.

        In a segment the p-value falls and then rises, and just past an edge it drops. So beyond
        the last accepted edge only the start of the next segment can be accepted.
        """
        edge, rival = self.edge(self.last), self.last + self.step
        if self.last < 0 or not self.accepts(rival, edge):
            return edge
        return self.boundary(rival, edge, self.edge(rival), leaving=True)

    def boundary(self, rival: int, inner: Real, outer: Real, *, leaving: bool) -> Real:
        """The signal, between two others, at which the segment's p-value formula equals α.

        The formula falls and then rises. So going outwards it has at most one root that leaves
        the accepted set and at most one that enters it.
        """
        smaller, larger = sorted((self.n, rival))

        # Tails are close to straight lines in these logarithms, even at α = 1e-299.
        def curve(log_mean: Ball) -> tuple[Ball, Ball]:
            mean = exp(log_mean)
            p_value = two_tails(self.n, rival, mean)
            slope = probability(larger - 1, mean) - probability(smaller, mean)
            return log(p_value / self.alpha(mean.bits)), mean * slope / p_value

        def log_mean(signal: Real) -> Real:
            # At b = 0 the p-value is below the mean, so no root lies below α.
            mean = self.alpha if signal is zero and not self.b else self.mean(signal)
            return lambda bits: log(mean(bits))

        low, high = (inner, outer)[:: self.step]
        solution = root(curve, log_mean(low), log_mean(high), rising=leaving == (self.step < 0))
        return functools.cache(lambda bits: exp(solution(bits)) - self.b)
