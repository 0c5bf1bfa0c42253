"""Hard inputs whose answers follow from closed forms, worked out in plain mpmath."""

import math
from fractions import Fraction

import mpmath
import pytest

import fcexact
from fcexact.results import exactly

TENTH = Fraction(1, 10)


@pytest.fixture(scope="module")
def mp():
    context = mpmath.MPContext()
    context.dps = 1100
    return context


def assert_digits(got, expected, digits=30):
    assert abs(expected - got) < expected * expected.context.mpf(10) ** -digits


def between(mp, n, k, mean):
    return mp.exp(-mean) * sum(mean**i / math.factorial(i) for i in range(n + 1, k + 1))


def test_table_one_of_feldman_and_cousins():
    """μ = 0.5, b = 3, from Phys. Rev. D 57 (1998) 3873, which worked from rounded values."""
    published = {0: (0.030, 0.607), 3: (0.216, 0.963), 4: (0.189, 0.966), 7: (0.039, 0.259)}
    for n, (p, r) in published.items():
        assert float(fcexact.poisson(n, 0.5, 3)) == pytest.approx(p, abs=0.001)
        assert float(fcexact.ratio(n, 0.5, 3)) == pytest.approx(r, abs=0.001)
    assert tuple(fcexact.acceptance(0.5, 3))[:2] == (0, 6)


def test_a_mean_of_zero():
    for call in (
        fcexact.poisson,
        fcexact.ratio,
        fcexact.p_value,
        fcexact.fast.poisson,
        fcexact.fast.ratio,
    ):
        assert (call(0, 0), call(2, 0)) == (1, 0)
    assert tuple(fcexact.acceptance(0)) == tuple(fcexact.fast.acceptance(0)) == (0, 0, 1)


def test_counts_up_to_b_tie_at_zero_signal_and_only_there():
    assert fcexact.p_value(0, 0, 10) == fcexact.ratio(0, 0, 10) == 1
    assert fcexact.accepted_set(0, 10, 0.3) == [(0, 0)]
    assert tuple(fcexact.acceptance(0, 10, 0.3))[:2] == (0, 10)
    assert tuple(fcexact.acceptance("1e-1000", 10, 0.3))[:2] == (8, 10)


@pytest.mark.parametrize("depth", [25, 200, 1000])
def test_either_side_of_a_wedge_birth(mp, depth):
    mean = mp.findroot(lambda x: between(mp, 0, 7, x) - mp.mpf("0.9"), 4.53)
    birth = 8 * (1 + mp.log(mean / 8))  # where 0 and 8 tie at that mean
    before, after = (
        fcexact.interval(0, exactly(birth) + side * TENTH**depth, digits=20) for side in (-1, 1)
    )
    assert before.raw_upper < 0.77
    for limit in (before.upper, after.upper, after.raw_upper):
        assert_digits(limit, mean - birth, 20)


@pytest.mark.parametrize("depth", [40, 1000])
def test_either_side_of_a_gap_opening_at_a_double_root(mp, depth):
    top = exactly(between(mp, 0, 2, mp.sqrt(2)))
    assert len(fcexact.accepted_set(0, 1.2, top + TENTH**depth)) == 1
    (_, left), (right, _) = fcexact.accepted_set(0, 1.2, top - TENTH**depth, digits=depth)
    curvature = mp.exp(-mp.sqrt(2)) * mp.sqrt(2)
    assert_digits(mp.convert(right) - left, 2 * mp.sqrt(2 * mp.mpf(10) ** -depth / curvature), 15)


def test_a_lower_limit_of_1e_minus_900(mp):
    edge = -mp.log(mp.mpf("0.9"))  # n = 1 is accepted from this mean up.
    assert_digits(fcexact.interval(1, exactly(edge) - TENTH**900).lower, mp.mpf("1e-900"))
    assert fcexact.interval(1, exactly(edge) + TENTH**900).lower == 0


def test_a_background_a_hair_below_a_whole_number(mp):
    result = fcexact.interval(3, 3 - TENTH**1999, 0.1)
    assert_digits(result.lower, mp.mpf("1e-1999") ** 2 / 2)
    assert result.lower in result


@pytest.mark.parametrize("z", [1, 5, 37])
def test_sigmas_are_taken_to_full_precision(mp, z):
    level = mp.erf(z / mp.sqrt(2))
    if z > 1:
        assert_digits(fcexact.interval(1, 0, f"{z}sigma", digits=200).lower, -mp.log(level), 200)
    assert tuple(fcexact.interval(7, 3, f"{z}sigma")) == tuple(
        fcexact.interval(7, 3, exactly(level))
    )


def test_probability_and_ratio_beyond_double_range(mp):
    huge = mp.mpf(10**1000)
    assert_digits(fcexact.poisson("1e1000", "1e1000"), 1 / mp.sqrt(2 * mp.pi * huge))
    assert_digits(fcexact.poisson(0, 10**30), mp.exp(-(10**30)))
    assert_digits(fcexact.ratio("1e1000", "1e500", "1e1000"), mp.exp(-0.5))
    assert_digits(fcexact.p_value(0, "1e-1000", "1e-1000"), mp.mpf(1))


def test_a_thousand_digits_at_ten_thousand_counts(mp):
    """n stands out from b by little, so its lower limit is where n or more counts hold 0.1."""
    n, b = 10**4, "9871.9"
    lower = mp.convert(fcexact.interval(n, b, digits=1000).lower)
    below, above = (
        mp.gammainc(n, 0, mp.mpf(b) + lower * (1 + side * mp.mpf("1e-1000")), regularized=True)
        for side in (-1, 1)
    )
    assert below < mp.mpf("0.1") < above


def test_a_thousand_digits_of_a_peak(mp):
    """At the birth, 11 … 27 hold 0.95, and 28 ties with 10 at some background above 14."""
    n, rival = 10, 28
    mean = mp.findroot(lambda x: between(mp, n, rival - 1, x) - mp.mpf("0.95"), 18.8)
    tie = rival * mp.log(mean / rival) + rival
    background = mp.findroot(lambda b: n * mp.log(mean / b) + b - tie, 14.1)
    assert_digits(fcexact.interval(n, 14, 0.95, digits=1000).upper, mean - background, 1000)
