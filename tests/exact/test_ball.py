"""Balls must hold the exact result, and not be much wider than they need to be."""

import itertools
import math
import operator
from decimal import Context, Decimal
from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import assume, given
from hypothesis import strategies as st

from fcexact import multiprecision
from fcexact.exact import ball, tails
from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import MAX_GUARD_BITS
from fcexact.exact.probability import probability
from validation.profiles import DEEP, effort, thinned
from validation.references import bare
from validation.references.enclosures import as_arb, assert_holds

CONTEXT = Context(200)
BITS = st.sampled_from([8, 20, 64, 150])
BALLS = st.builds(
    Ball,
    st.integers(-(2**70), 2**70),
    st.integers(0, 2**30) | st.just(0),
    st.integers(-150, 20),
    BITS,
)


def ends(x):
    return [(x.mid + error) * Fraction(2) ** x.exp for error in (-x.rad, x.rad)]


def holds(x, value):
    low, high = ends(x)
    return low <= value <= high


def decimal(value):
    return CONTEXT.divide(Decimal(value.numerator), Decimal(value.denominator))


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@thinned(300)
@given(BALLS, BALLS)
def test_arithmetic_holds_every_corner(operation, x, y):
    assume(operation is not operator.truediv or not y.holds_zero())
    result = operation(x, y)
    assert all(holds(result, operation(*pair)) for pair in itertools.product(ends(x), ends(y)))


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@thinned(200)
@given(BALLS, st.integers(-(2**90), 2**90).filter(bool))
def test_arithmetic_with_whole_numbers(operation, x, k):
    assert all(holds(operation(x, k), operation(end, k)) for end in ends(x))


@effort(200)
@given(st.fractions(), BITS)
def test_a_rational_is_held_tightly(value, bits):
    x = Ball.of(value, bits)
    assert holds(x, value)
    assert x.rad * 2**bits <= 32 * abs(x.mid)


@effort(300)
@given(st.integers(1, 2**40), st.integers(0, 2**20), st.integers(-80, -30), BITS)
def test_exp_and_log_against_decimal(mid, rad, exponent, bits):
    x = Ball(mid + 2 * rad, rad, exponent, bits)
    assume(x.radius().magnitude() <= 0)
    for end in ends(x):
        assert holds(ball.log(x), Fraction(CONTEXT.ln(decimal(end))))
        assert holds(ball.exp(x), Fraction(CONTEXT.exp(decimal(end))))
        assert holds(ball.exp(-x), Fraction(CONTEXT.exp(decimal(-end))))


@pytest.mark.parametrize("question", [Ball.is_positive, ball.log, ball.exp, lambda x: x / x])
def test_a_ball_that_is_too_wide_gives_no_answer(question):
    with pytest.raises(Undecided):
        question(Ball(1, 2, 0, 64))


@thinned(100)
@given(st.integers(0, 150), st.integers(1, 100 * 2**20), st.sampled_from([0, 1, 2**10]))
def test_tails_hold_the_plain_sum(k, mid, rad):
    mean = Ball(mid + 400 * rad, rad, -20, 100)  # Any wider, and it may rightly be `Undecided`.
    below, above = tails.at_most(k, mean), tails.at_least(k + 1, mean)
    for end in set(ends(mean)):
        terms = [bare.poisson(i, end, Fraction(0)) for i in range(400)]
        assert holds(below, sum(terms[: k + 1]))
        assert holds(above, sum(terms[k + 1 :]))
        assert holds(probability(k, mean), terms[k])
        outside = sum(terms[: k // 2 + 1]) + sum(terms[max(k, 1) :])
        assert holds(tails.two_tails(k // 2, max(k, 1), mean), outside)
    if not rad:
        assert all(tail.rad < tail.mid >> 80 for tail in (below, above))


@effort(200)
@given(BALLS)
def test_sqrt_holds_every_root(x):
    assume(x.mid + x.rad >= 0)
    low, high = ends(ball.sqrt(x))
    assert max(low, 0) ** 2 <= max(ends(x)[0], 0)
    assert ends(x)[1] <= high**2


@effort(150)
@given(st.integers(1, 2**64), st.integers(-60, 0), st.integers(0, 1000), st.integers(30, 4000))
def test_the_assumption_about_mpmath_against_arb(mid, exponent, power, bits):
    x, k = Ball(mid, 0, exponent, bits + 64), mid * 10**power
    small = Ball(mid, 0, -57, x.bits)  # Up to 128, past any erfc that the oracle takes in earnest.
    with ctx.workprec(2 * x.bits + 200):
        assert_holds(ball.exp(-x), (-as_arb(x)).exp(), bits)
        assert_holds(ball.log(x + 2), (as_arb(x) + 2).log(), bits)
        assert_holds(ball.erfc(small), as_arb(small).erfc(), bits)
        assert_holds(ball.erf(x), as_arb(x).erf(), bits)
        assert_holds(ball.log_factorial(k + 1, x.bits), arb(k + 2).lgamma(), bits)
        assert_holds(ball.root_pi(x.bits), arb.pi().sqrt(), bits)


# The guard bits' cap, a thousand digits and a mean of 1e1000, with room for what formulas add.
HIGHEST_BITS = MAX_GUARD_BITS + 20_000
HIGH_BITS = [14_000, 30_000, HIGHEST_BITS] if DEEP else []


@pytest.mark.parametrize("bits", HIGH_BITS or [6800])
def test_erfc_where_it_cancels_most(bits):
    """That is just below a whole number, and just short of where its asymptotic series serves."""
    x = Ball((math.isqrt(int(bits / 1.44)) << 20) - 1, 0, -20, bits)
    with ctx.workprec(3 * bits):
        exact = as_arb(x).erfc()
        assert_holds(ball.erfc(x), exact, bits - 4)
        # Without its extra bits mpmath is 2^8 units off at 6,800, which a ball's slack would hide.
        mid, exponent = multiprecision.evaluate("erfc", (x.mid, x.exp), bits)
        assert abs(mid * arb(2) ** exponent / exact - 1) < arb(2) ** (3 - bits)


@pytest.mark.parametrize("bits", HIGH_BITS or [6000])
def test_the_assumption_about_mpmath_at_high_precision(bits):
    third = Ball.of(Fraction(1, 3), bits).centre()
    hair = Ball(1, 0, 10 - bits, bits)
    with ctx.workprec(2 * bits):
        for x in (third, third * -(10**6), Ball.of(-37, bits), hair):
            assert_holds(ball.exp(x.centre()), as_arb(x.centre()).exp(), bits - 4)
        for x in (third, hair + 1, 1 - hair, hair + Fraction(1, 4), Ball.of(10**1000, bits)):
            assert_holds(ball.log(x.centre()), as_arb(x.centre()).log(), bits - 4)
        for x in (Ball(3, 0, -3, bits), Ball(53, 0, -1, bits), hair):
            assert_holds(ball.erf(x), as_arb(x).erf(), bits - 4)
            assert_holds(ball.erfc(x), as_arb(x).erfc(), bits - 4)
        for k in (2, 3000, 10**6, 10**1000):
            assert_holds(ball.log_factorial(k, bits), arb(k + 1).lgamma(), bits - 4)
        assert_holds(ball.root_pi(bits), arb.pi().sqrt(), bits - 4)
