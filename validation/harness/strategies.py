"""What the harness adds to `fcexact.testing`: extreme levels and sizes, and points for P and R.

Its births are located by the bare definition and by Arb, and so without the code under test.
"""

import math
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from hypothesis import assume
from hypothesis import strategies as st

from fcexact import testing
from fcexact.testing.quantities import (
    ORDINARY_LEVELS,
    Floats,
    backgrounds,
    counts_near,
    plain_cases,
    powers_of_ten,
    reals,
)
from fcexact.testing.seams import FloatBounds, FloatCase
from fcexact.ulps import nudged
from validation.references import bare
from validation.references.arb import jumps

ExactCase: TypeAlias = tuple[int, Fraction, Fraction]
Point: TypeAlias = tuple[int, float, float]  # n, mu, b

LEVELS_NEAR_ZERO = powers_of_ten(-4, -1.3) | powers_of_ten(-299, -4)
LEVELS_NEAR_HALF = st.just(0.5) | reals(0.49, 0.51) | reals(0.5 - 1e-9, 0.5 + 1e-9)
LEVELS_NEAR_ONE = reals(-15.9, -3).map(lambda power: 1 - 10**power)
LEVELS = st.one_of(ORDINARY_LEVELS, LEVELS_NEAR_ZERO, LEVELS_NEAR_HALF, LEVELS_NEAR_ONE)


def cases(largest: int, cl: Floats = ORDINARY_LEVELS) -> st.SearchStrategy[FloatCase]:
    """The public strategy, with one bound for n and b."""
    return testing.cases(max_n=largest, max_b=largest, cl=cl)


def cases_at(
    b: Floats, largest: int, cl: Floats = ORDINARY_LEVELS, near_b: bool = False
) -> st.SearchStrategy[FloatCase]:
    """Its plain cases, at chosen backgrounds."""
    return plain_cases(FloatBounds(0, largest, 0, math.inf), b, cl, near_b)


def sizes(smallest: int, largest: int) -> Floats:
    """Floats between two powers of ten, spread evenly over the exponent; some are whole."""
    spread = powers_of_ten(smallest, largest)
    return spread | spread.map(lambda value: float(round(value)))


@st.composite
def large_cases(draw: st.DrawFn, smallest: int, largest: int, cl: Floats = LEVELS) -> FloatCase:
    """(n, b, cl) with n or b between two powers of ten, in every regime."""
    size = draw(sizes(smallest, largest))
    near = counts_near(size, 10**largest) | counts_near(size, 10**largest, sigmas=40)
    fewer = st.integers(0, 10) | reals(0, 1).map(lambda share: int(size * share))
    smaller = st.just(0.0) | reals(0, 20) | reals(0, size)
    n, b = draw(
        st.tuples(near, st.just(size))
        | st.tuples(fewer, st.just(size))
        | st.tuples(st.just(int(size)), smaller)
    )
    return n, b, draw(cl)


class _Segment(NamedTuple):
    n: int
    b: float
    inner: Fraction
    outer: Fraction

    def level(self, short: Fraction) -> Fraction:
        """The level that barely accepts the point this share of the segment short of its edge."""
        mu = self.outer + (self.inner - self.outer) * short
        level = 1 - bare.p_value(self.n, mu, Fraction(self.b))
        assume(1e-12 < level < 1 - 1e-12)
        return level


@st.composite
def _segments(draw: st.DrawFn, n: int, b: float, step: int) -> _Segment:
    """A segment that matters at an ordinary level, above the best fit (+1) or below it (−1)."""
    if step < 0:
        n = max(n, int(b) + 1, 2)
        rival = n - 2 - draw(st.integers(0, min(n - 2, int(5 * math.sqrt(n)))))
    else:
        rival = max(n + 1, int(b)) + 1 + draw(st.integers(0, int(4 * math.sqrt(max(n, b) + 1))))
    inner, outer = (bare.tie(n, k, Fraction(b)) for k in (rival - step, rival))
    return _Segment(n, b, inner, outer)


@st.composite
def exact_births(draw: st.DrawFn, largest: int, step: int, narrowest: int = 40) -> ExactCase:
    """Levels just past the birth of a wedge, or as far short of it; above (+1) or below (−1).

    The wedge takes up between 10^−narrowest and a third of its segment.
    """
    b = draw(backgrounds(largest))
    if step > 0:  # Wedges above need n < b.
        b = max(b, 1.0)
        below = math.ceil(b) - 1
        n = draw(counts_near(b, below, 0.5) | counts_near(b, below) | st.integers(0, below))
    else:
        n = draw(st.integers(0, largest))
        b = min(b, n * draw(st.just(0.0) | reals(0, 1)))
    segment = draw(_segments(n, b, step))
    birth = segment.level(Fraction(1, 10**60))
    short = Fraction(10 ** -draw(reals(0.5, 4) | reals(4, narrowest)))
    gap = segment.level(short) - birth
    assume(gap > 0)  # Otherwise the p-value still falls at the edge, and no piece detaches.
    level = birth + draw(st.sampled_from([1, 1, -1])) * gap
    assume(level > 0)
    return segment.n, Fraction(b), level


@st.composite
def births(draw: st.DrawFn, largest: int, step: int) -> FloatCase:
    """`exact_births` in floats. The narrowest lie within an ulp or two of the birth."""
    n, b, cl = draw(exact_births(largest, step, narrowest=20))
    return n, float(b), nudged(float(cl), draw(st.integers(-2, 2)))


@st.composite
def flat_roots(draw: st.DrawFn, largest: int) -> FloatCase:
    """Levels that put a root inside a segment, often near its edge, where the p-value is flat."""
    n, b, _ = draw(cases(largest))
    segment = draw(_segments(n, b, draw(st.sampled_from([1, -1]))))
    return segment.n, b, float(segment.level(Fraction(10 ** draw(reals(-5, -0.01)))))


@st.composite
def large_seams(draw: st.DrawFn, smallest: int, largest: int) -> FloatCase:
    """Levels that put a limit of a large case next to an edge, or within ulps of a jump."""
    n, b, _ = draw(large_cases(smallest, largest))
    step = draw(st.sampled_from([1, -1])) if n > b + 2 else 1
    reach = min(n - 2, int(4 * math.sqrt(n))) if step < 0 else int(4 * math.sqrt(max(n, b)))
    rival = (n - 1 if step < 0 else max(n + 1, int(b))) + step * (1 + draw(st.integers(0, reach)))
    short = draw(st.just(0.0) | powers_of_ten(-9, 0))
    level = float(jumps.level(n, Fraction(b), rival, Fraction(short), 25))
    level = nudged(level, draw(st.integers(-2, 2)))
    assume(0 < level < 1)
    return n, b, level


@st.composite
def points(draw: st.DrawFn, n: int, mean: float) -> Point:
    """(n, mu, b) with μ + b at about this mean, shared between the two in any way."""
    b = mean * draw(st.sampled_from([0.0, 1.0]) | reals(0, 1))
    return n, mean - b, b


@st.composite
def points_by_sum(draw: st.DrawFn, counts: st.SearchStrategy[int], sums: Floats) -> Point:
    """Points placed by μ + b + n, the quantity on which P's first split turns."""
    total = draw(sums)
    n = min(draw(counts), int(total))
    return draw(points(n, total - n))


@st.composite
def points_by_mean(draw: st.DrawFn, means: Floats, largest: int, least_sum: int = 0) -> Point:
    """Points placed by μ + b, with n in the bulk or far out in a tail."""
    mean = draw(means)
    n = draw(counts_near(mean, largest) | counts_near(mean, largest, sigmas=40))
    return draw(points(max(n, math.ceil(least_sum - mean)), mean))


def signals(largest: int) -> Floats:
    """Any signal, with weight on zero, on tiny ones and on whole ones."""
    return st.just(0.0) | powers_of_ten(-40, 0) | backgrounds(largest)
