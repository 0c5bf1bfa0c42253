"""The float64 expansion against Arb, and against the sums that it takes over from."""

import math
from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from fcexact.fast import compensated, tails, uniform
from fcexact.fast.probability import two_sum
from validation.profiles import effort
from validation.references.enclosures import tail


@effort(100)
@given(st.integers(tails.EXPANSION_COUNT, 10**5), st.floats(0, 1))
def test_the_expansion_meets_the_series(k, share):
    gap = share * min(tails.EXPANSION_REACH * k, 30 * math.sqrt(k))
    below, above = tails.lower_series(k, gap, k), tails.upper_series(k + 1, 0.0, k - gap)
    assert uniform.uniform_tail(k, gap, k, 1) == pytest.approx(below, rel=1e-12, abs=0)
    assert uniform.uniform_tail(k, 0.0, k - gap, -1) == pytest.approx(above, rel=1e-12, abs=0)


@effort(60)
@given(st.floats(4.31, 12), st.floats(-36, 36), st.floats(0, 1), st.sampled_from([1, -1]))
def test_the_accurate_tail_has_28_digits(power, sigmas, mu, direction):
    mean = two_sum(mu, 10**power)
    k = round(mean[0] + sigmas * math.sqrt(mean[0]))
    high, low = uniform.accurate_tail(k, mean, direction)
    with ctx.workprec(1300):
        truth = tail(k, arb(mean[0]) + mean[1], direction, 120) * 2**uniform.DOUBLINGS
        assert abs((arb(high) + low) / truth - 1) < 1e-28


@effort(10)
@given(st.floats(1, 2), st.integers(-3000, 0), st.integers(2, 3000))
def test_the_two_accurate_steps_agree(scale, below, above):
    mean = two_sum(0.1, scale * compensated.EXPANSION_MEAN)
    counts = int(mean[0]) + below, int(mean[0]) + above

    def share(inside, outside):
        return sum(map(Fraction, outside)) / sum(map(Fraction, inside + outside))

    summed = share(*compensated.by_sum(*counts, mean, 1e-120))
    assert abs(share(*compensated.by_expansion(*counts, mean)) / summed - 1) < 1e-28
