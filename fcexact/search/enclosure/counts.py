"""Counts under an uncertain efficiency and background, for the search by enclosure."""

import functools
import math
from fractions import Fraction

import numpy as np

from fcexact.errors import RangeError
from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.ordering import placed
from fcexact.exact.precision import Real, zero
from fcexact.search.enclosure.experiment import (
    AHEAD,
    BEHIND,
    FLOAT_BITS,
    SLACK,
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
from fcexact.search.enclosure.references import References

# The search starts where the p-value is proved to stay below α. Its tables are as long as that.
FARTHEST = 40_000

_PLACE_BITS = 40
_TIGHTEST = 64 * SLACK  # Float64's own errors leave no use for a closer bound on a reference.


class CountExperiment(Experiment):
    """n counts, ranked by their averaged probability over a reference."""

    def __init__(self, n: int, references: References) -> None:
        self.n, self.references, self.law = n, references, references.law
        self.anchor = Fraction(0) if n <= references.last_tied else None

    def ranges(self, alpha: float) -> list[float]:
        """They double, so that each has a window to suit it. The last is endless if need be."""
        ends = [0.0, self.n + 4.0]
        while not self._stays_rejected(ends[-1], alpha):
            if ends[-1] == FARTHEST:
                return [*ends, math.inf]
            ends.append(min(2 * ends[-1], FARTHEST))
        return ends

    def _stays_rejected(self, mu: float, alpha: float) -> bool:
        """Whether the p-value is below α at all signals from this one on, which is at least n.

        A count that does not outrank has a probability of at most R(n) times its reference. The
        sum of those, up to a last count in proportion to μ, grows no faster than √μ. And once
        √μ q(n; μ) falls, it goes on falling.
        """
        signal = Ball.of(Fraction(mu), FLOAT_BITS)
        own, slope = self.law.derivatives((self.n,), signal, 2)[0]
        total = self.references.total(self.law.enough(mu, 4 - math.log2(alpha)))
        room = self._least_reference * Fraction(0.9 * alpha / total) - own
        return all(x.mid > x.rad for x in (room, -(slope * signal * 2 + own)))

    @functools.cached_property
    def _least_reference(self) -> Ball:
        while True:
            least, most = (float(x[0]) for x in self.references.bounds(np.array([self.n])))
            if most < 1.05 * least or not self.references.tighten(self.n):
                return Ball.of(Fraction(least), FLOAT_BITS)

    def window(self, low: float, high: float, depth: int) -> Outcomes:
        if high > FARTHEST:
            raise RangeError(f"the upper limit for n = {self.n} may be beyond {FARTHEST:,}")
        return _Counts(self, max(self.law.enough(high, depth), self.n + 1), depth)


class _Counts(Outcomes):
    """The counts from 0 up."""

    def __init__(self, experiment: CountExperiment, count: int, depth: int) -> None:
        self.n, self.references, self.law = experiment.n, experiment.references, experiment.law
        self.count, self.rest = count, Fraction(1, 2**depth)
        # Each end of a range is an end of one of its halves too.
        self._rough = functools.lru_cache(maxsize=8)(functools.partial(self.law.rough, count=count))

    def named(self) -> Ranks:
        """Of two counts that tie for the top rank at μ = 0, the larger is ahead from there on."""
        ranks, last = np.zeros(self.count, np.int8), self.references.last_tied
        if self.n <= last:
            ranks[: self.n], ranks[self.n : last + 1] = BEHIND, AHEAD
        ranks[self.n] = BEHIND
        return ranks

    def _bounds(self, low: float, high: float) -> tuple[Floats, Floats]:
        """On each probability over a range. It rises to one peak, and then falls."""
        start, end = self._rough(low), self._rough(high)
        peak = np.where(end.rising | start.falling, 1, self.law.drop(low, high)) * end.most
        return np.minimum(start.least, end.least), np.minimum(np.maximum(start.most, peak), 1)

    def ranks(self, outcomes: Indices, low: float, high: float) -> Ranks:
        counts = np.append(outcomes, self.n)
        least, most = (bound[counts] for bound in self._bounds(low, high))
        tolerance = 1 + max((high - low) / (1 + high) / 4, _TIGHTEST)
        hopeful = np.ones(len(counts), np.bool_)
        while True:
            small, large = self.references.bounds(counts)
            lowest, highest = least / large * (1 - SLACK), most / small * (1 + SLACK)
            ranks = ranks_of(lowest - highest[-1], highest - lowest[-1])
            loose = np.flatnonzero(hopeful & (ranks == UNKNOWN) & (large > small * tolerance))
            if not loose.size or ranks[:-1].all():
                return ranks[:-1]
            chosen = loose[-1] if loose[-1] == len(outcomes) else loose[len(loose) // 2]
            hopeful[chosen] = self.references.tighten(int(counts[chosen]))

    def most(self, outcomes: Mask, low: float, high: float) -> float:
        return float(self._bounds(low, high)[1][outcomes].sum()) * (1 + SLACK * self.count)

    def margin(self, outcome: int, mu: Ball) -> tuple[Ball, Ball]:
        counts = outcome, self.n
        other, own = (
            [value / self.references.exact(k)(mu.bits) for value in values]
            for k, values in zip(counts, self.law.derivatives(counts, mu, 2), strict=True)
        )
        return other[0] - own[0], other[1] - own[1]

    def probability(self, outcomes: Mask, mu: Ball) -> tuple[Ball, Ball]:
        between, found = sums(self.law.background(self.count, mu.bits)), runs(outcomes)
        # For each count of the signal, the probability that the background makes up the rest.
        shares = [zero(mu.bits)] * self.count
        for start, stop in found:
            for j in range(stop):
                shares[j] += between(max(start - j, 0), stop - j)
        value, slope = self.law.averages([shares], mu, 2)[0]
        return value, slope

    def name_crossing(self, outcome: int, signal: Real, bits: int) -> Real:
        """Two counts might cross twice, so the name says where they do."""
        mid, rad = signal(bits).in_units(-bits)
        place, beyond = ((mid + error) >> bits - _PLACE_BITS for error in (-rad, rad))
        if place != beyond:
            raise Undecided
        return placed(signal, ({self.n, outcome}, place), 0)
