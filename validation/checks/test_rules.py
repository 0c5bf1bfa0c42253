"""The tail, likelihood and Bayesian rules against their bare definitions in Arb."""

from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import example, given
from hypothesis import strategies as st

import fcexact
from fcexact.results import exactly, limit_texts
from validation.checks.test_variants import BACKGROUNDS, COUNTS, LEVELS, SIGMAS, decimals
from validation.profiles import thinned
from validation.references import rules
from validation.references.variants import acceptance
from validation.references.variants.laws import number

F = Fraction
TINY = F(1, 10**60)
BITS = 640
# No limit can be rational at these levels, so that Arb can always tell on which side a signal is.
UNTIED = LEVELS.map(lambda cl: cl if isinstance(cl, str) else cl - F(1, 7 * 10**20))


def confirm(method, p_value, n, cl, **model):
    """Each digit of both limits, and of the p-value at two signals."""
    result = fcexact.interval(n, cl=cl, method=method, **model)
    top = 1 if "total" in model else None

    def accepts(mu):
        is_possible = top is None or mu < top
        return is_possible and acceptance.is_below(alpha, p_value(number(mu)))

    alpha = 1 - acceptance.confidence(cl)
    if result.is_empty:
        assert not any(map(accepts, (TINY, F(1, 2), F(5))))
    else:
        lower, upper, *_ = limit_texts(result, 30).values()
        acceptance.confirm_digits(accepts, lower, upper, TINY)
    for mu in (F(3, 70), F(59, 61)) if top else (F(3, 70), F(171, 13)):
        got = number(exactly(fcexact.p_value(n, mu, method=method, **model)))
        assert abs(got / p_value(number(mu)).min(arb(1)) - 1) < 1e-30


def definition(method, count, best):
    if method == "likelihood":
        return rules.by_likelihood(count.exactly, best)
    return rules.by_tails(method, count)


@pytest.mark.parametrize("method", ["upper", "central", "mid-p", "cls", "likelihood", "bayes"])
@thinned(40)
@given(COUNTS | st.integers(0, 60), BACKGROUNDS, LEVELS)
@example(9, F(3), "1sigma")
def test_a_known_background(method, n, b, cl):
    with ctx.workprec(BITS + 8 * n):
        count = rules.known_background(n, b)
        p_value = definition(method, count, max(n - b, F(0)))
        confirm(method, rules.by_posterior(n, b) if method == "bayes" else p_value, n, cl, b=b)


@pytest.mark.parametrize("method", ["upper", "central", "mid-p", "likelihood"])
@thinned(40)
@given(COUNTS, COUNTS.map(lambda k: k + 1) | st.sampled_from([10**3, 10**9, 10**17]), UNTIED)
def test_a_total(method, n, failures, cl):
    total = n + failures
    with ctx.workprec(BITS):
        count = rules.binomial(n, total)
        if total > 100:  # A p-value of 1e-1e17 cannot be written out as a fraction.
            result = fcexact.interval(n, cl=cl, method=method, total=total)
            p_value, alpha = definition(method, count, F(n, total)), 1 - acceptance.confidence(cl)
            lower, upper, *_ = limit_texts(result, 30).values()
            acceptance.confirm_digits(
                lambda mu: acceptance.is_below(alpha, p_value(number(mu))), lower, upper, TINY
            )
        else:
            confirm(method, definition(method, count, F(n, total)), n, cl, total=total)


@pytest.mark.parametrize("method", ["upper", "central", "mid-p", "cls"])
@thinned(24)
@given(COUNTS, BACKGROUNDS, st.just(0) | SIGMAS, st.just(0) | decimals(0.01, 1, 2), LEVELS)
@example(4, F(2), F(1, 2), F(1, 5), F("0.9"))
@example(2, F(1), 0, F(1, 2), "5sigma")  # The limit has run away to a million.
def test_an_uncertain_background_and_efficiency(method, n, b, b_sigma, efficiency_sigma, cl):
    with ctx.workprec(BITS):
        p_value = rules.by_tails(method, rules.averaged(n, b, F(b_sigma), F(efficiency_sigma)))
        confirm(method, p_value, n, cl, b=b, b_sigma=b_sigma, efficiency_sigma=efficiency_sigma)


@thinned(40)
@given(COUNTS, COUNTS | st.integers(0, 500), decimals(0.05, 30, 2), LEVELS)
def test_an_off_count(n, off, tau, cl):
    with ctx.workprec(BITS):
        best = max(n - off / tau, F(0))
        p_value = rules.by_likelihood(rules.on_off_likelihood(n, off, tau), best)
        confirm("likelihood", p_value, n, cl, off=off, tau=tau)


def test_another_rules_limits_are_caught():
    with ctx.workprec(BITS), pytest.raises(AssertionError, match="too far"):
        confirm("mid-p", rules.by_tails("central", rules.binomial(3, 9)), 3, F("0.9"), total=9)
