"""The search by enclosure, for orderings that have no segments.

The p-value over a range of the signal is at most the probability there of the outcomes that might
not outrank the observed one. A range is discarded if that is below α, and is otherwise halved,
outer half first. Nothing is sampled, so no wedge is missed. Float64 does this until a range is
narrow, and then `bracket` goes on in balls.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import islice, pairwise

from fcexact.exact import levels
from fcexact.exact.ball import Ball
from fcexact.exact.precision import escalate, exceeds, real, remembered, zero
from fcexact.inputs import Level
from fcexact.search.enclosure.bracket import SHALLOWER, Bracket
from fcexact.search.enclosure.experiment import (
    AHEAD,
    BEHIND,
    FLOAT_BITS,
    SLACK,
    Experiment,
    rough,
)
from fcexact.search.rounding import Limit

# Float64 hands over a range of this width, relative to 1 + μ. Its own errors are not much less.
_NARROW = 2.0**-28

# Its windows leave out this many bits less than α or CL, which moves a root by less than that.
_DEPTH = 32
_GLANCE = 10  # The same for a first look, at which the p-value is seldom that near α.

# A first look leaves pieces of at most 1/24 of a range. That makes the limits of five channels four
# times as quick, but those of on/off, whose windows are small, slower.
_PIECES = 24


class Search:
    """The signals at which an experiment's observed outcome is accepted."""

    def __init__(self, experiment: Experiment, cl: Level) -> None:
        self.experiment, self.alpha = experiment, levels.alpha(cl)
        self._least_alpha = rough(self.alpha(FLOAT_BITS)) * (1 - SLACK)
        self._confidence = rough(levels.confidence(cl)(FLOAT_BITS)) * (1 - SLACK)
        # What a window leaves out must be small beside both of these.
        self._size = math.ceil(-math.log2(min(self._least_alpha, self._confidence)))
        self.ends = experiment.ranges(self._least_alpha)

    def limits(self) -> tuple[Limit, Limit] | None:
        """The infimum and supremum of the accepted signals, or None if there are none."""
        upper = self.upper()
        lower = zero if self.accepts(Fraction(0)) else self._limit(-1)
        return None if lower is None or upper is None else (lower, upper)

    def upper(self) -> Limit | None:
        """The supremum alone."""
        found = self._limit(+1)
        return zero if found is None and self.accepts(Fraction(0)) else found

    def upper_between(self, narrow: float) -> tuple[Fraction, Fraction] | None:
        """Signals that hold the supremum, about `narrow` (1 + μ) apart, if float64 can find any."""
        if narrow < _NARROW:
            return None
        for low, high in islice(self._candidates(+1, self.experiment.anchor, narrow), 1):
            for widths in (2, 16):  # The bound at a root is looser than that at a jump.
                mu = max(Fraction(high - widths * (high - low)), Fraction(0))
                if self.accepts(mu):
                    return mu, Fraction(high)
        return None

    def rehearse(self, upper: float, bits: int) -> None:
        """Makes the largest windows of a search for about this limit, which may be refused."""
        for start, end in pairwise(self.ends):
            self.experiment.window(start, end, self._size + _GLANCE)
        self.experiment.window(upper, upper + (end - start) / _PIECES, self._size + _DEPTH)
        self.experiment.window(upper, upper, self._size + bits - SHALLOWER)

    def holds(self, mu: Fraction, first: int) -> bool:
        """Whether the signal lies between the limits. `first` is the side likelier to say no."""
        if not self.ends[0] <= mu <= self.ends[-1]:
            return False
        return self.accepts(mu) or (self._passes(mu, first) and self._passes(mu, -first))

    def reaches(self, mu: Fraction, step: int) -> bool:
        """Whether any signal is accepted from this one up (step +1), or from it down."""
        return self.accepts(mu) or self._passes(mu, step)

    def accepts(self, mu: Fraction) -> bool:
        """Whether the p-value at one signal exceeds α."""
        if mu == self.experiment.anchor:
            return True
        low, high = _around(mu)
        window = self.experiment.window(low, high, self._size + _GLANCE)
        ranks, rest = window.ranked(window.named(), low, high), 2 * float(window.rest)
        if window.most(ranks != AHEAD, low, high) + rest < self._least_alpha:
            return False
        if window.most(ranks != BEHIND, low, high) + rest < self._confidence:
            return True
        return escalate(lambda bits: self._bracket(low, high, bits).accepts(mu), self._size)

    def _passes(self, mu: Fraction, step: int) -> bool:
        """Whether any signal is accepted above one that is rejected (step +1), or below it."""
        anchor = self.experiment.anchor
        if anchor is not None and (anchor - mu) * step > 0:
            return True
        if step < 0 and (not mu or self.accepts(Fraction(0))):
            return bool(mu)
        return self._outermost(step, mu) is not None

    def _limit(self, step: int) -> Limit | None:
        """The outermost accepted signal. At a low level that can be the anchor itself."""
        anchor = self.experiment.anchor
        return self._outermost(step, anchor) or (None if anchor is None else anchor or zero)

    def _outermost(self, step: int, stop: Fraction | None) -> Limit | None:
        """The first signal that is accepted, coming inwards from one side, if before `stop`."""
        for low, high in self._candidates(step, stop):
            if (found := self._within(low, high, step)) is not None:
                if stop is None or found == stop or not low <= stop <= high:
                    return found
                is_above = exceeds(real(found), real(stop), self._size)
                return found if is_above == (step > 0) else None
        return None

    def _candidates(
        self, step: int, stop: Fraction | None, narrow: float = _NARROW
    ) -> Iterator[tuple[float, float]]:
        """The narrow ranges that float64 cannot discard, outermost first."""
        ends = self.ends
        if stop is not None:
            last = _around(stop)[step < 0]
            ends = sorted({max(end, last) if step > 0 else min(end, last) for end in ends})

        def is_narrow(low: float, high: float) -> bool:
            return high - low <= narrow * (1 + high)

        for start, end in list(pairwise(ends))[::-step]:
            pieces: Iterable[tuple[float, float]] = [(start, end)]
            # Beyond a signal that is rejected, a first look seldom leaves anything.
            if self.experiment.has_large_windows or stop != self.experiment.anchor:
                pieces = self._pieces(start, end, step)
            for piece in pieces:
                for found in self._kept(*piece, step, _DEPTH, is_narrow):
                    yield found
                    narrow *= 2  # So that a stretch which float64 cannot judge comes in few parts.

    def _pieces(self, start: float, end: float, step: int) -> Iterator[tuple[float, float]]:
        """The parts of a range that are left after a first look, with a shallow window."""
        width = (end - start) / _PIECES
        return self._kept(start, end, step, _GLANCE, lambda low, high: high - low <= width)

    def _kept(
        self,
        start: float,
        end: float,
        step: int,
        depth: int,
        is_done: Callable[[float, float], bool],
    ) -> Iterator[tuple[float, float]]:
        """The parts of a range that one window cannot discard, each halved until it `is_done`."""
        window = self.experiment.window(start, end, self._size + depth)
        allowed = self._least_alpha - 2 * float(window.rest)
        stack = [(start, end, window.named())]
        while stack:
            low, high, ranks = stack.pop()
            ranks = window.ranked(ranks, low, high)  # One that held for the whole still does.
            if window.most(ranks != AHEAD, low, high) < allowed:
                continue
            if is_done(low, high):
                yield low, high
                continue
            middle = (low + high) / 2
            stack += [(low, middle, ranks), (middle, high, ranks)][::step]

    def _within(self, low: float, high: float, step: int) -> Limit | None:
        """The outermost accepted signal of a narrow range, whose outer end is rejected."""
        found = escalate(lambda bits: self._bracket(low, high, bits).outermost(step), self._size)
        if found is None or found.is_jump:
            return found and found.signal

        @remembered
        def root(bits: int) -> Ball:
            """More digits of a root need more outcomes, any of which could jump beside it."""
            again = self._bracket(low, high, bits + self._size).outermost(step)
            assert again, "the range is proved to hold an accepted signal"
            return real(again.signal)(bits + self._size).with_bits(bits)

        return root

    def _bracket(self, low: float, high: float, bits: int) -> Bracket:
        return Bracket(self.experiment, self.alpha, low, high, bits)


def _around(value: Fraction) -> tuple[float, float]:
    """Floats at or below and at or above a signal."""
    if not value:
        return 0.0, 0.0
    return math.nextafter(float(value), 0), math.nextafter(float(value), math.inf)
