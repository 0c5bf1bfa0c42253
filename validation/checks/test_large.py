"""Beyond double range: closed forms, and proofs whose tails come from Arb's quadrature."""

import dataclasses
import math
from fractions import Fraction

import mpmath
import pytest
from flint import arb, ctx
from hypothesis import assume, given
from hypothesis import strategies as st

import fcexact
from fcexact import testing
from fcexact.results import exactly
from fcexact.testing import quantities
from validation.harness import strategies as s
from validation.harness.claims import experiment, prove_oracle
from validation.profiles import DEEP, effort
from validation.references.arb.distribution import by_gamma, by_quadrature
from validation.references.arb.experiment import ball

MP = mpmath.MPContext()
MP.dps = 50
HUGE, ROOT = 10**400, 10**200
LEVELS = ["0.6827", "0.9", "0.9999994"] + ["0.51", "0.95", "0.99"] * DEEP
DIGIT = Fraction(1, 10**30)


def quantile(q):
    return MP.sqrt(2) * MP.erfinv(2 * q - 1)


def assert_digits(got, expected):
    assert abs(expected - got) <= expected * MP.mpf(10) ** -30


@pytest.mark.parametrize("cl", LEVELS)
@pytest.mark.parametrize("share", ["0", "0.5", "0.999"])
def test_a_share_of_the_background_at_1e400(share, cl):
    result = fcexact.interval(Fraction(share) * HUGE, HUGE, cl)
    assert result.lower == 0
    for limit in (result.upper, result.raw_upper):
        assert_digits(limit, quantile(MP.mpf(cl)) ** 2 / (2 * (1 - MP.mpf(share))))


def test_low_levels_at_1e400():
    assert tuple(fcexact.interval(0, HUGE, "0.49")) == (0, 0)
    near, far = (exactly(fcexact.interval(0, b, "0.5").upper) * b for b in (10**40, HUGE))
    assert near > 0
    assert abs(far / near - 1) < 1e-15  # The limit is of order 1/b.


def gaussian_interval(x, cl):
    """Feldman and Cousins' interval for a unit normal x with a mean μ ≥ 0."""
    z = quantile((1 + cl) / 2)

    def solve(p_value, low, high):
        for _ in range(140):
            middle = (low + high) / 2
            low, high = (middle, high) if p_value(middle) > 1 - cl else (low, middle)
        return low

    def above(mu):  # The ratio of x < 0 is exp(xμ − μ²/2).
        return MP.ncdf(x - mu) + MP.ncdf(-MP.sqrt(mu * (mu - 2 * x)))

    def below(mu):  # The rival of x is negative.
        return MP.ncdf(mu - x) + MP.ncdf(-(mu**2 + (x - mu) ** 2) / (2 * mu))

    upper = x + z if x >= 0 else solve(above, 0, z)
    if x <= quantile(cl):
        return 0, upper
    return x - z if x >= 2 * z else solve(below, x / 2, 0), upper


@pytest.mark.parametrize("cl", LEVELS)
@pytest.mark.parametrize("x", ["-2", "0", "1.75", "6", "12"])
def test_the_gaussian_limit_at_1e400(x, cl):
    result = fcexact.interval(HUGE + Fraction(x) * ROOT, HUGE, cl)
    for got, expected in zip(result, gaussian_interval(MP.mpf(x), MP.mpf(cl)), strict=True):
        assert_digits(got, expected * ROOT)


@pytest.mark.parametrize(("k", "sigmas"), [(10**7, 0.3), (10**7, -5), (10**10, 2), (10**10, -1)])
def test_the_quadrature_against_arbs_gamma_function(k, sigmas):
    with ctx.workprec(400):
        mean = arb(k + sigmas * math.sqrt(k))
        assert abs(by_quadrature(k, mean, 200) - by_gamma(k, mean, 200)) < arb(2) ** -180


def by_quadrature_alone(n, b, cl):
    return dataclasses.replace(experiment(n, b, cl), distribution=by_quadrature)


def regimes(size):
    root = math.isqrt(size)
    return {
        "n = 0": (0, size),
        "n = b/2": (size // 2, size),
        "n just below b": (size - 2 * root, size),
        "n = b": (size, size),
        "n just above b": (size + 3 * root, size),
        "n far above b": (size, size // 3),
        "b = 0": (size, 0),
    }


@pytest.mark.parametrize("regime", regimes(1))
@pytest.mark.parametrize("power", [15, 20, 30, 50])
def test_30_digits_by_quadrature(power, regime):
    for cl in ["0.9"] + ["0.6827", "0.99", "5sigma"] * DEEP:
        prove_oracle(by_quadrature_alone(*regimes(10**power)[regime], cl))


@pytest.mark.parametrize("regime", regimes(1) if DEEP else ["n = 0"])
def test_beyond_double_range_by_quadrature(regime):
    for size, digits in [(HUGE, 250)] + [(9 * 10**999, 30)] * DEEP:
        prove_oracle(by_quadrature_alone(*regimes(size)[regime], "0.9"), digits)


PUBLIC_STRATEGIES = {
    "huge backgrounds": (testing.cases(min_b=10**16, max_n=HUGE, max_b=HUGE), 4),
    "huge counts": (testing.cases(min_n=10**16, max_n=HUGE, max_b=HUGE), 4),
    "wedges": (testing.wedges(min_b=10**16, max_n=10**60, max_b=10**60), 2),
    "jumps": (testing.jumps(min_b=10**16, max_n=10**30, max_b=10**30), 2),
}


@pytest.mark.parametrize("name", PUBLIC_STRATEGIES)
def test_the_public_strategies_past_float64(name):
    cases, examples = PUBLIC_STRATEGIES[name]

    @effort(examples)
    @given(cases)
    def check(case):
        prove_oracle(by_quadrature_alone(*case))

    check()


@st.composite
def large_inputs(draw):
    """(n, μ, b, cl), with n within a few standard deviations of the mean."""
    size = draw(st.integers(10**4, 10**5)) * 10 ** draw(st.integers(0, 40))
    spread = math.isqrt(size)
    mu = Fraction(draw(quantities.reals(1e-3, 5))) * draw(st.sampled_from([1, spread]))
    b = draw(st.sampled_from([size, size, 0, Fraction(size, 3)]))
    n = size + int(Fraction(draw(quantities.reals(-6, 6))) * spread)
    return n, mu + size - b, b, draw(quantities.ORDINARY_LEVELS)


@effort(20)
@given(large_inputs())
def test_probability_ratio_and_p_value(inputs):
    n, mu, b, _ = inputs
    with ctx.workprec(800):
        case, mean = experiment(n, b, "0.9"), ball(mu + b)
        rival = case.rival_at(mu, 1 if mu + b >= n else -1)
        expected = {
            "poisson": (mean.log() * n - mean - arb(n + 1).lgamma()).exp(),
            "ratio": (mean.log() * n - mean - case.g(n)).exp(),
            "p_value": case.tails(lambda: mean, rival, lambda: mean, 300),
        }
        for name, value in expected.items():
            assert abs(ball(exactly(getattr(fcexact, name)(n, mu, b))) / value - 1) < ball(DIGIT)


@effort(20)
@given(large_inputs())
def test_acceptance(inputs):
    _, mu, b, cl = inputs
    n1, n2, probability = fcexact.acceptance(mu, b, Fraction(cl))
    for n in {max(n1 - 1, 0), n1, n2, n2 + 1}:
        assert experiment(n, b, cl).accepts_signal(mu) == (n1 <= n <= n2)
    with ctx.workprec(800):
        case = experiment(n2 + 1, b, cl)
        outside = case.tails(case.mean(mu), n1 - 1, case.mean(mu), 300)
        assert abs(ball(exactly(probability)) / (1 - outside) - 1) < ball(DIGIT)


@effort(20)
@given(s.large_seams(3, 12) | s.large_cases(3, 15, quantities.ORDINARY_LEVELS))
def test_every_end_of_the_accepted_set(inputs):
    case = experiment(*inputs)
    pieces = fcexact.accepted_set(case.n, case.b, case.cl, digits=60)
    assume(pieces != [(0, 0)])
    for start, end in pieces:
        for value, inwards in ((exactly(start), 1), (exactly(end), -1)):
            if value:
                assert case.accepts_signal(value * (1 + inwards * DIGIT**2 * 2))
                assert not case.accepts_signal(value * (1 - inwards * DIGIT**2 * 2))
