"""The balls of the convolved laws hold Arb's values, and are tight."""

from fractions import Fraction

from flint import arb, ctx
from hypothesis import example, given
from hypothesis import strategies as st

from fcexact.exact.ball import Ball
from fcexact.rules.ordering.roe_woodroofe import Conditioned
from fcexact.search.averaged_background import AveragedBackground
from fcexact.search.convolution import _Column
from validation.profiles import thinned
from validation.references.variants import laws

F = Fraction
BITS = 64
SIZES = st.builds(lambda m, e: m * F(10) ** e, st.integers(1, 40), st.integers(-3, 0))
SIGNALS = SIZES | st.sampled_from([F(0), F(1, 10**30), F(300)])


def check(background, law, k, mu, blur, last_at_most):
    """Each end of a ball of signals, which may reach below zero, must be enclosed."""
    signal = Ball.of(mu, BITS).widened(Ball.of(blur, BITS))
    table = background.table(k, BITS)
    for end in (max(mu - blur, F(0)), mu + blur):
        terms = [law.probability(j, laws.number(end)) for j in range(k + 1)]
        pairs = [(table.probability, terms[-1]), (table.at_least, 1 - sum(terms[:-1], arb(0)))]
        pairs += [(table.at_most, sum(terms))] * (k <= last_at_most)
        for function, value in pairs:
            ball = function(k, signal)
            unit = arb(2) ** ball.exp
            if value.is_zero() or value.rel_accuracy_bits() > 2 * BITS:
                assert abs(value / unit - ball.mid) <= ball.rad
                assert blur or ball.rad << BITS - 20 <= ball.mid
            else:  # A tail of exactly zero, which Arb has as 1 − 1.
                assert not end
                assert abs(ball.mid) <= ball.rad


BLURS = st.sampled_from([F(0), F(0), F(1, 10**12), F(1, 10**4)])


@thinned(80)
@given(st.integers(0, 30), SIZES, st.integers(0, 60), SIGNALS, BLURS)
@example(5, F(1, 10), 5, F(1, 100), F(1, 10**12))  # The largest term hardly moves with μ.
def test_conditioned(n, b, k, mu, blur):
    with ctx.workprec(8000):
        check(Conditioned(n, b), laws.roe_woodroofe(n, b), k, mu, blur, n)


@thinned(60)
@given(SIZES | st.just(F(0)), SIZES, st.integers(0, 40), SIGNALS, BLURS)
@example(F(1), F(30), 5, F(2), F(0))  # The means are found downwards,
@example(F(1), F(3, 2), 5, F(2), F(0))  # and upwards against the growth of errors.
def test_averaged(b, sigma, k, mu, blur):
    with ctx.workprec(1200):
        check(AveragedBackground(b, sigma), laws.uncertain_background(b, sigma), k, mu, blur, k)


def test_a_sum_carries_the_errors_of_its_entries():
    ball = _Column([Ball(2**60, 2**40, -60, BITS)] * 4).convolved(3, Ball.of(2, BITS))
    with ctx.workprec(200):
        total = sum(laws.poisson(k, arb(2)) for k in range(4)) / arb(2) ** ball.exp
        for sign in (-1, 1):
            assert abs(total * (1 + sign * arb(2) ** -20) - ball.mid) <= ball.rad
