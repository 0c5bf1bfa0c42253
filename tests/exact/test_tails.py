"""Each tail algorithm alone: against the others where they overlap, and against Arb."""

import itertools
import math

import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from fcexact.exact import tail_fraction, tail_series, tail_uniform, tails
from fcexact.exact.ball import Ball
from validation.profiles import thinned
from validation.references.enclosures import as_arb, assert_holds, tail

ALGORITHMS = [tail_series, tail_fraction, tail_uniform]
both_tails = pytest.mark.parametrize(("name", "direction"), [("lower", 1), ("upper", -1)])


def mean_at(k, sigmas, bits):
    """An exact mean about this many standard deviations from k."""
    offset = round(sigmas * 1024) * math.isqrt(k << 20)
    return Ball(max((k << 20) + offset, 1), 0, -20, bits + k.bit_length())


def quotient(direction, k, mean):
    """The tail over p(k; mean), from Arb at the precision in force."""
    x = as_arb(mean)
    return tail(k, x, direction, 2 * mean.bits) / (x.log() * k - x - arb(k + 1).lgamma()).exp()


@both_tails
@thinned(60)
@given(st.integers(3000, 300_000), st.floats(2, 14), st.integers(50, 400))
def test_all_three_agree_to_their_precision(name, direction, k, sigmas, bits):
    mean = mean_at(k, direction * sigmas, bits)
    balls = [getattr(module, name)(k, mean) for module in ALGORITHMS]
    assert all((x - y).holds_zero() for x, y in itertools.combinations(balls, 2))
    with ctx.workprec(2 * bits + 200):
        truth = quotient(direction, k, mean)
        for ball in balls:
            assert_holds(ball, truth, bits - 16)


@both_tails
@thinned(30)
@given(st.integers(7, 400), st.floats(6, 40), st.integers(50, 300))
def test_the_two_of_bounded_cost_agree_at_any_size(name, direction, power, sigmas, bits):
    k = 10**power
    mean = mean_at(k, direction * sigmas, bits)
    x, y = (getattr(module, name)(k, mean) for module in (tail_fraction, tail_uniform))
    assert (x - y).holds_zero()
    assert (x - y).magnitude() < x.magnitude() - bits + 16


@both_tails
@pytest.mark.parametrize("module", ALGORITHMS)
@thinned(60)
@given(st.integers(1, 300), st.floats(0.5, 12), st.integers(30, 200))
def test_the_error_bound_holds_where_an_algorithm_is_poor(module, name, direction, k, sigmas, bits):
    mean = mean_at(k, direction * sigmas, bits)
    with ctx.workprec(1200):
        assert as_arb(getattr(module, name)(k, mean)).contains(quotient(direction, k, mean))


@thinned(60)
@given(st.integers(3, 60), st.integers(1, 9), st.floats(-25, 25), st.sampled_from([0, 1, 2**20]))
def test_the_chosen_tail_holds_every_mean_of_a_ball(power, digit, sigmas, rad):
    k = digit * 10**power
    point = mean_at(k, sigmas, 160)
    mid, _ = point.in_units(-120)
    mean = Ball(mid, rad, -120, point.bits)
    with ctx.workprec(3 * k.bit_length() + 800):
        for end in {mid - rad, mid + rad}:
            assert_holds(tails.at_most(k, mean), tail(k, arb((end, -120)), 1, 400), 90)
            assert_holds(tails.at_least(k + 1, mean), tail(k, arb((end, -120)), -1, 400), 90)


@pytest.mark.parametrize(
    ("k", "mean", "module"),
    [
        (12_800, 12_800, tail_series),
        (12_801, 12_801, tail_uniform),
        (10**6, 10**6 + 10**4, tail_uniform),
        (10**6, 10**6 + 10**4 + 1, tail_fraction),
    ],
)
def test_each_algorithm_serves_its_range(k, mean, module):
    assert tails.algorithm(k, mean, 100, below=True) is module.lower
