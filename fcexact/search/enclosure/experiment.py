"""What the search by enclosure needs to know about an experiment.

An outcome's *margin* is positive where it outranks the observed one. The p-value is the probability
of the outcomes that do not. Each is given twice: bounded in float64 over a range of the signal, to
discard most ranges quickly, and in balls, for what that leaves.
"""

import abc
import functools
import itertools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import Real, zero
from fcexact.search.enclosure.curves import Range, only_zero, sign_over
from fcexact.search.rounding import Limit

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]

# An outcome's rank over a whole range. One that ties with the observed outcome is behind.
AHEAD, UNKNOWN, BEHIND = 1, 0, -1
Ranks: TypeAlias = NDArray[np.int8]

# 8,192 times the rounding error of one operation. Each use says how many it has to cover. The one
# assumption is that `exp`, `log` and `lgamma` in float64 are right to 16 of them.
SLACK = 2.0**-40
UNDERFLOW = 1e-280  # More than all that a sum of probabilities can lose to underflow.
FLOAT_BITS = 96  # Enough for a ball that is to become a float.

# Outcomes that are listed at once, to bound the memory; and ranked at once, to stay in the cache.
_STRETCH, _BLOCK = 1 << 20, 1 << 12


class Tie(NamedTuple):
    """A signal at which some outcomes tie with the observed one, so that none of them is ahead."""

    signal: Limit
    ahead_beyond: list[int]  # Those that are ahead on its outer side.


class Outcomes(abc.ABC):
    """The outcomes, numbered from 0, that hold all but `rest` of the probability over a range."""

    rest: Fraction

    @abc.abstractmethod
    def named(self) -> Ranks:
        """The ranks that are known, by proof, at every signal but the experiment's `anchor`."""

    @abc.abstractmethod
    def ranks(self, outcomes: Indices, low: float, high: float) -> Ranks:
        """Those that float64 can prove over a range, less μ = 0 unless that is all of it."""

    @abc.abstractmethod
    def most(self, outcomes: Mask, low: float, high: float) -> float:
        """At least the probability of these outcomes, anywhere in a range."""

    @abc.abstractmethod
    def margin(self, outcome: int, mu: Ball) -> tuple[Ball, Ball]:
        """The margin and its slope. At μ = 0 a tie is exactly zero."""

    @abc.abstractmethod
    def probability(self, outcomes: Mask, mu: Ball) -> tuple[Ball, Ball]:
        """The probability of these outcomes, and its slope."""

    def ranked(self, ranks: Ranks, low: float, high: float) -> Ranks:
        """Ranks that hold over a range, with those added that float64 can prove."""
        ranks = ranks.copy()
        for start in range(0, len(ranks), _STRETCH):
            unknown = np.flatnonzero(ranks[start : start + _STRETCH] == UNKNOWN) + start
            for i in range(0, len(unknown), _BLOCK):
                ranks[unknown[i : i + _BLOCK]] = self.ranks(unknown[i : i + _BLOCK], low, high)
        return ranks

    def rank(self, outcome: int, part: Range) -> int:
        """The rank that balls can prove over a range. It is the sign of the margin."""
        return sign_over(functools.partial(self.margin, outcome), part)

    def tie(self, outcomes: list[int], part: Range, step: int) -> Tie | None:
        """The tie, if it is proved to be the only place in a range where these change rank."""
        if not self.always_tie(outcomes):
            return None
        signal = only_zero(functools.partial(self.margin, outcomes[0]), part, rising=step > 0)
        return signal and Tie(self.name_crossing(outcomes[0], signal, part.whole.bits), outcomes)

    def always_tie(self, outcomes: list[int]) -> bool:
        """Whether these have one margin at every signal, which no precision can show."""
        return len(outcomes) == 1

    def name_crossing(self, outcome: int, signal: Real, bits: int) -> Real:
        """The signal at which an outcome ties, marked if a study could meet it twice."""
        return signal


class Experiment(abc.ABC):
    """An observed outcome, the law of all outcomes, and their ordering."""

    anchor: Fraction | None  # A signal at which nothing outranks it, if one is rational.
    has_large_windows = False

    @abc.abstractmethod
    def ranges(self, alpha: float) -> list[float]:
        """The ends, in order, of ranges outside which the p-value is below α."""

    @abc.abstractmethod
    def window(self, low: float, high: float, depth: int) -> Outcomes:
        """A window that leaves out about 2^−depth."""


def rough(ball: Ball) -> float:
    """A ball in float64, to two rounding errors or else to `UNDERFLOW`."""
    if ball.rad << 53 > abs(ball.mid) and ball.magnitude() > -1000:
        raise Undecided
    return math.ldexp(ball.mid, ball.exp)


def whole_table(count: int) -> int:
    """A length of table that many counts share."""
    return 1 << max(count - 1, 31).bit_length()


@functools.cache
def log_factorials(length: int) -> Floats:
    """ln k! for k below a `whole_table`."""
    return np.array([math.lgamma(k + 1) for k in range(length)])


def ranks_of(least: Floats, most: Floats) -> Ranks:
    """The ranks that bounds on the margins show."""
    return (least > 0).view(np.int8) - (most < 0).view(np.int8)


def runs(outcomes: Mask) -> list[tuple[int, int]]:
    """Where each run of outcomes starts, and where it has stopped."""
    padded = np.concatenate(([False], outcomes, [False]))
    edges = np.flatnonzero(padded[1:] != padded[:-1]).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def sums(terms: list[Ball]) -> Callable[[int, int], Ball]:
    """The sum of any slice. It is taken from the lighter end, as tails must not cancel."""
    nothing = zero(terms[0].bits)
    below = list(itertools.accumulate(terms, initial=nothing))
    above = list(itertools.accumulate(reversed(terms), initial=nothing))[::-1]

    def between(start: int, stop: int) -> Ball:
        if not start or below[stop].magnitude() < above[start].magnitude():
            return below[stop] - below[start]
        return above[start] - above[stop]

    return between
