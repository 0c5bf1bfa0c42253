from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcexact
from fcexact.testing import quantities
from validation.harness import definition
from validation.harness import strategies as s
from validation.harness.definition import DIGITS, assert_close
from validation.profiles import thinned
from validation.references import bare


def exact(cases):
    return cases.map(lambda case: (case[0], Fraction(case[1]), Fraction(case[2])))


def ordinary_size(floats):
    """The definition's 160 digits cannot tell μ + b from b if μ is below about 1e-100 b."""
    return floats.filter(lambda x: x == 0 or x > 1e-50).map(Fraction)


SIGNALS = ordinary_size(s.signals(60) | s.signals(400))
BACKGROUNDS = (quantities.backgrounds(60) | quantities.backgrounds(400)).map(Fraction)
LEVELS = s.LEVELS.map(Fraction) | st.integers(16, 299).map(lambda k: 1 - Fraction(1, 10**k))

CASES = {
    "small": (exact(s.cases(25)), 60),
    "whole and near-whole b": (
        exact(s.cases_at(quantities.whole_numbers(25), 25, cl=s.LEVELS)),
        40,
    ),
    "b = 0": (exact(s.cases_at(st.just(0.0), 60, cl=s.LEVELS)), 25),
    "any level": (
        st.tuples(st.integers(0, 25), quantities.backgrounds(25).map(Fraction), LEVELS),
        30,
    ),
    "upper wedge births": (s.exact_births(25, +1), 40),
    "lower wedge births": (s.exact_births(25, -1), 40),
    "flat roots": (exact(s.flat_roots(25)), 40),
    "to 1,000": (exact(s.cases_at(quantities.reals(60, 1000), 1000)), 6),
}


@pytest.mark.parametrize("name", CASES)
def test_limits(name):
    cases, examples = CASES[name]

    @thinned(examples)
    @given(cases)
    def check(case):
        definition.check_accepted_set(*case)
        definition.check_monotone_limit(*case)

    check()


@thinned(150)
@given(st.integers(0, 60) | st.integers(0, 400), SIGNALS, BACKGROUNDS)
def test_probability_ratio_and_p_value(n, mu, b):
    for name in ("poisson", "ratio", "p_value"):
        assert_close(getattr(fcexact, name)(n, mu, b, digits=DIGITS), getattr(bare, name)(n, mu, b))


@thinned(80)
@given(SIGNALS, BACKGROUNDS, LEVELS)
def test_acceptance(mu, b, cl):
    counts, probability = bare.acceptance(mu, b, cl)
    result = fcexact.acceptance(mu, b, cl, digits=DIGITS)
    assert list(range(result.n1, result.n2 + 1)) == counts
    assert_close(result.probability, probability)
