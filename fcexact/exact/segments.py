"""The segments on one side of the best fit, and the search among them.

Going outwards from the best fit, counts come to outrank n one by one. Each is a *rival*. Its
*edge* is the signal at which it ties with n, and its *segment* runs from the edge before to that
edge. There the counts strictly between n and the rival outrank n, so the p-value is two tails:
from n away from the rival, and from the rival away from n.
"""

import math
from fractions import Fraction

from fcexact.exact import ordering
from fcexact.exact.ball import Ball, exp, log
from fcexact.exact.guesses import Guesses, around
from fcexact.exact.precision import Real, exceeds, remembered, signed, size_of, zero
from fcexact.exact.probability import probability
from fcexact.exact.roots import refined, root
from fcexact.exact.search import last_positive
from fcexact.exact.tails import two_tails


class Side:
    """The segments above the best fit (step +1), or below it (step −1, only if n > b).

    `fcexact.rules` searches other orderings by replacing the five methods that come first,
    and adding to `_find_last`.
    """

    def __init__(self, n: int, b: Fraction, alpha: Real, step: int, guesses: Guesses) -> None:
        self.n, self.b, self.alpha, self.step, self.guesses = n, b, alpha, step, guesses
        self.size = size_of(n, b)
        # Nothing outranks n at this rival's edge, so that edge is accepted at every level.
        self.first = max(n + 1, self._last_tied()) if step > 0 else n - 1
        self._background = remembered(lambda bits: Ball.of(b, bits))
        self._edges: dict[int, Real] = {}
        self.last = self._find_last()

    def _last_tied(self) -> int:
        """The counts up to this one share the top rank at μ = 0."""
        return math.floor(self.b)

    def _crossing(self, rival: int) -> Real:
        return ordering.crossing(self.n, rival, self.b)

    def _probability(self, k: int, mean: Ball) -> Ball:
        return probability(k, mean)

    def _tails(self, rival: int, mean: Ball) -> Ball:
        return two_tails(self.n, rival, mean)

    def _reach(self) -> int:
        """A guess at the distance from the first rival to the last."""
        return 2 * math.isqrt(self.first) + 2

    def edge(self, rival: int) -> Real:
        """The signal at which the rival ties with n."""
        if rival not in self._edges:
            self._edges[rival] = self._crossing(rival)
        return self._edges[rival]

    def mean(self, signal: Real) -> Real:
        """μ + b."""
        return lambda bits: signal(bits) + self._background(bits)

    def p_value(self, rival: int, signal: Real) -> Real:
        """The formula of this rival's segment, at a signal."""
        mean = self.mean(signal)
        return lambda bits: self._tails(rival, mean(bits))

    def accepts(self, rival: int, signal: Real) -> bool:
        """Whether the p-value formula of this rival's segment exceeds α at the signal."""
        return exceeds(self.p_value(rival, signal), self.alpha, self.size)

    def accepts_edge(self, rival: int, end: int) -> bool:
        """The same at one of the segment's two ends, named by its rival."""
        return self.accepts(rival, self.edge(end))

    def _find_last(self) -> int:
        """The outermost rival whose edge is accepted. The p-values at the edges fall outwards."""
        guess = self.guesses.last(self.step)
        if guess is not None and self._is_last(guess):
            return guess
        if self.step < 0 and self.accepts(-1, zero):
            return -1
        most = self.first if self.step < 0 else None
        return self.first + self.step * last_positive(self._edge_margin, self._reach(), most)

    def _is_last(self, rival: int) -> bool:
        if rival < -1 or (rival - self.first) * self.step < 0:
            return False
        if rival != self.first and not self.accepts_edge(rival, rival):
            return False
        return rival == -1 or not self.accepts_edge(rival + self.step, rival + self.step)

    def _edge_margin(self, distance: int) -> Ball:
        """ln(p-value/α) at the edge of the rival this far beyond the first."""
        rival = self.first + self.step * distance
        mean = self.mean(self.edge(rival))
        return signed(
            lambda bits: log(self._tails(rival, mean(bits)) / self.alpha(bits)), self.size
        )

    def limit(self) -> Real:
        """The outermost accepted signal: the lower limit, or the raw upper limit.

        In a segment the p-value falls and then rises, and just past an edge it drops. So beyond
        the last accepted edge only the start of the next segment can be accepted.
        """
        edge, rival = self.edge(self.last), self.last + self.step
        if self.last < 0 or not self.accepts_edge(rival, self.last):
            return edge
        guess = self.guesses.limit(rival, self.step)
        return self.boundary(rival, edge, self.edge(rival), leaving=True, guess=guess)

    def boundary(
        self, rival: int, inner: Real, outer: Real, *, leaving: bool, guess: float | None = None
    ) -> Real:
        """The signal, between two others, at which the segment's p-value formula equals α.

        The formula falls and then rises. So going outwards it has at most one root that leaves
        the accepted set and at most one that enters it.
        """
        smaller, larger = sorted((self.n, rival))

        def excess(mean: Ball) -> Ball:
            return self._tails(rival, mean) - self.alpha(mean.bits)

        def slope(mean: Ball) -> Ball:
            return self._probability(larger - 1, mean) - self._probability(smaller, mean)

        # Tails are close to straight lines in these logarithms, even at α = 1e-299.
        def curve(log_mean: Ball) -> tuple[Ball, Ball]:
            mean = exp(log_mean)
            p_value = self._tails(rival, mean)
            return log(p_value / self.alpha(mean.bits)), mean * slope(mean) / p_value

        def log_mean(signal: Real) -> Real:
            # At b = 0 the p-value is below the mean, so no root lies below α.
            mean = self.alpha if signal is zero and not self.b else self.mean(signal)
            return lambda bits: log(mean(bits))

        low, high = (inner, outer)[:: self.step]
        rising = leaving == (self.step < 0)
        solution = root(curve, log_mean(low), log_mean(high), rising=rising)
        start = around(guess, self.b)
        mean = refined(excess, slope, start, lambda bits: exp(solution(bits)), rising=rising)
        return remembered(lambda bits: mean(bits) - self.b)
