"""Laws that hold whatever the numbers are. Equal limits are equal mpf, so none needs a margin."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

import fcexact
from fcexact.exact.calls import sides
from fcexact.exact.monotone import wedge_peak
from fcexact.exact.precision import exceeds
from fcexact.results import exactly
from fcexact.testing import quantities
from validation.harness import strategies as s
from validation.profiles import thinned

CASES = s.cases(30, cl=s.LEVELS) | s.cases(300) | s.births(30, +1) | s.births(30, -1)
NAMES = ("lower", "upper", "raw_upper", "minus", "plus")


@thinned(80)
@given(CASES, s.LEVELS)
def test_limits_nest_as_the_level_grows(case, other):
    n, b, cl = case
    narrow, wide = (fcexact.interval(n, b, level) for level in sorted((cl, other)))
    assert wide.lower <= narrow.lower <= narrow.raw_upper <= wide.raw_upper
    assert narrow.raw_upper <= narrow.upper <= wide.upper


@thinned(80)
@given(CASES, st.integers(1, 3))
def test_limits_grow_with_n(case, more):
    n, b, cl = case
    fewer, further = fcexact.interval(n, b, cl), fcexact.interval(n + more, b, cl)
    assert fewer.lower <= further.lower
    assert fewer.raw_upper <= further.raw_upper
    assert fewer.upper <= further.upper


@thinned(100)
@given(CASES, quantities.reals(0, 1.5) | quantities.reals(0, 30))
def test_the_monotone_limit_never_grows_with_b(case, more):
    n, b, cl = case
    assert fcexact.interval(n, b + more, cl).upper <= fcexact.interval(n, b, cl).upper


@thinned(60)
@given(CASES, st.integers(1, 40), st.integers(1, 120))
def test_two_precisions_agree_to_the_lower_one(case, digits, more):
    coarse, fine = (fcexact.interval(*case, digits=d) for d in (digits, digits + more))
    for name in NAMES:
        x, y = exactly(getattr(coarse, name)), exactly(getattr(fine, name))
        assert abs(x - y) <= y / 10**digits


@thinned(60)
@given(s.cases(30, cl=s.LEVELS) | s.cases(1000, cl=s.LEVELS) | s.large_cases(3, 12))
def test_peaks_fall(case):
    """The theorem that lets the monotone limit look at one wedge only."""
    n, b, cl = case
    _, side = sides(n, Fraction(b), Fraction(cl))
    first, second = wedge_peak(side, side.last + 1), wedge_peak(side, side.last + 2)
    assert second is None or exceeds(first, second, side.size)


@thinned(300)
@given(
    s.cases(5, cl=s.LEVELS) | s.cases(300, cl=s.LEVELS) | s.flat_roots(30) | s.large_cases(2, 12),
    st.booleans(),
)
def test_no_correction_at_or_above_the_background(case, at_the_background):
    """The theorem that lets both engines skip the peak."""
    n, b, cl = case
    _, side = sides(n, Fraction(n if at_the_background else min(n, b)), Fraction(cl))
    peak = wedge_peak(side, side.last + 1)
    assert peak is None or exceeds(side.limit(), peak, side.size)
