"""The segment search under the binomial law, with its ties settled in exact arithmetic.

The signal is the odds t = p/(1 − p). Only the side below the best fit is needed, since the upper
limit for the passes is the lower one for the failures. docs/proofs.md derives what is used here.
"""

import operator
from collections.abc import Callable
from fractions import Fraction

from fcexact.exact import levels
from fcexact.exact.ball import Ball, Undecided, exp, log, log_whole
from fcexact.exact.precision import Real, escalate, remembered, size_of, zero
from fcexact.inputs import Level
from fcexact.search.binomial import law, ties
from fcexact.search.binomial.guesses import BinomialGuesses
from fcexact.search.bounded import BoundedSide

# The counts between two tails are added up instead, unless one minus their sum loses more bits.
_CANCELLED_BITS = 24

# A bound only saves work, so it is tried once, with this many guard bits.
_BOUND_BITS = 24


class BinomialSide(BoundedSide):
    """The odds below the best fit, when n of the trials pass. For n = 0 there are none."""

    def __init__(self, n: int, total: int, cl: Level) -> None:
        self.total, self.cl, alpha = total, cl, levels.alpha(cl)
        self._own = remembered(lambda bits: _entropy(n, total, bits))
        self._peak = remembered(lambda bits: law.peak(n, total, bits))
        self._room: dict[int, Ball] = {}
        self._rough = size_of(total) + _BOUND_BITS
        self._is_shallow = alpha(self._rough).magnitude() > -_CANCELLED_BITS
        self._tied: dict[tuple[int, int], Fraction] = {}  # Ends of segments that give exactly α.
        guesses = BinomialGuesses(n, total, cl)
        super().__init__(n, Fraction(0), n * (total - n) / (total or 1), alpha, -1, guesses)

    def mean(self, signal: Real) -> Real:
        return signal

    def _crossing(self, rival: int) -> Real:
        if rival < 0:
            return zero
        cancelled = self.total.bit_length()  # The same for every rival, so that n's part is reused.

        @remembered
        def odds(bits: int) -> Ball:
            rise = self._own(bits + cancelled) - _entropy(rival, self.total, bits + cancelled)
            return exp((rise / (self.n - rival)).with_bits(bits))

        return odds

    def _probability(self, k: int, mean: Ball) -> Ball:
        """The rate at which the probability of more than k passes grows with the odds."""
        if k < 0:
            return zero(mean.bits)
        return law.between(k, k, self.total, mean) * (self.total - k) / (mean + 1)

    def _at_most(self, k: int, mean: Ball) -> Ball:
        return law.at_most(k, self.total, mean)

    def _at_least(self, k: int, mean: Ball) -> Ball:
        return law.at_least(k, self.total, mean)

    def _ratio(self, mean: Ball) -> Ball:
        return law.between(self.n, self.n, self.total, mean) / self._peak(mean.bits)

    def _tails(self, rival: int, mean: Ball) -> Ball:
        if mean.is_zero():
            return mean
        if self._is_shallow:
            tails = 1 - law.between(rival + 1, self.n - 1, self.total, mean)
            if tails.magnitude() > -_CANCELLED_BITS and tails.mid > tails.rad << _CANCELLED_BITS:
                return tails
        return super()._tails(rival, mean)

    # The bounds of `BoundedSide` can tie with α here, so one that is in doubt discards nothing.

    def _may_accept(self, done: int, outer: int) -> bool:
        return not self._discards(done, self._at_most(done - 1, self.edge(outer)(self._rough)))

    def _is_end(self, done: int) -> bool:
        """At its edge a rival's tail is at most its ratio, which is R(n) and falls outwards."""
        return done <= 0 or self._discards(done, self._ratio(self.edge(done)(self._rough)))

    def _discards(self, done: int, rival_tail: Ball) -> bool:
        """Whether a bound on the rival's tail, with n's own at this edge, is surely below α."""
        if done not in self._room:
            own_tail = self._at_least(self.n, self.edge(done)(self._rough))
            self._room[done] = self.alpha(self._rough) - own_tail
        spare = self._room[done] - rival_tail
        return spare.mid > spare.rad

    # Ties. A p-value that equals α is rejected.

    def accepts(self, rival: int, signal: Real) -> bool:
        return self._margin(rival, signal, operator.sub).is_positive()

    def _edge_margin(self, distance: int) -> Ball:
        rival = self.first - distance
        return self._margin(rival, self.edge(rival), lambda tails, alpha: log(tails / alpha))

    def _margin(self, rival: int, signal: Real, compare: Callable[[Ball, Ball], Ball]) -> Ball:
        """The p-value formula against α, with a known sign. A tie at an end counts as negative."""

        def attempt(bits: int) -> Ball:
            margin = compare(self._tails(rival, signal(bits)), self.alpha(bits))
            if not margin.holds_zero():
                return margin
            for end in (rival, rival + 1):
                edge = signal is self._edges.get(end) and ties.rational_edge(
                    end, self.n, self.total
                )
                if edge and ties.gives_level(rival, self.n, self.total, self.cl, edge):
                    self._tied[rival, end] = edge
                    return Ball(-1, 0, -bits, bits)
            raise Undecided

        return escalate(attempt, self.size)

    def lowest_odds(self) -> tuple[Real | Fraction, int | None]:
        """The limit for n ≥ 1, as a fraction if it is one; and whose edge it is, if any."""
        n, total, rival, inner = self.n, self.total, self.last - 1, self.edge(self.last)
        if not self.accepts(rival, inner):
            return ties.rational_edge(self.last, n, total) or inner, self.last
        outer = self.edge(rival) if rival >= 0 else self._rejected
        if edge := self._tied.get((rival, rival)):  # The outer edge is one of two roots.
            if ties.reaches_dip(rival, n, total, edge):
                return edge, rival
            outer = ties.dip(rival, n, total)
        guess = self.guesses.limit(rival, self.step)
        root = self.boundary(rival, inner, outer, leaving=True, guess=guess)
        return ties.rational_root(rival, n, total, self.cl, root) or root, None

    def _rejected(self, bits: int) -> Ball:
        """Odds below every root, since the chance of any pass is under the total times the odds."""
        return self.alpha(bits) / (2 * self.total)


def _entropy(k: int, total: int, bits: int) -> Ball:
    """k ln k + (total − k) ln(total − k), which is convex in k."""
    return log_whole(k or 1, bits) * k + log_whole(total - k or 1, bits) * (total - k)
