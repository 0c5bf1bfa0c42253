"""One `method` for every study."""

import math
from fractions import Fraction

import pytest

import fcexact
from fcexact.constructions import choose
from fcexact.results import exactly

METHODS = [
    {"method": "upper"},
    {"method": "central"},
    {"method": "cls"},
    {"method": "giunti"},
    {"method": "roe-woodroofe"},
    {"b_sigma": "40%"},
]


@pytest.mark.parametrize("given", METHODS, ids=str)
def test_studies_are_made_of_the_methods_own_intervals(given):
    b, results = 0.5, list(fcexact.grid(range(12), 0.5, digits=12, **given))
    assert results[3] == fcexact.interval(3, b, digits=12, **given)

    def chance(result, mean):
        return math.exp(-mean) * mean**result.n / math.factorial(result.n)

    mean = sum(chance(result, b) * float(result.upper) for result in results)
    assert float(fcexact.sensitivity(b, digits=5, **given)) == pytest.approx(mean, rel=1e-5)
    expected = fcexact.expected_limits(b, digits=12, **given)
    assert (expected.median, expected.two_sigma[1]) == (results[0].upper, results[2].upper)
    covered = sum(chance(result, b + 0.2) for result in results if 0.2 in result)
    assert float(fcexact.coverage(0.2, b, digits=5, **given)) == pytest.approx(covered, rel=1e-5)


@pytest.mark.parametrize("given", METHODS, ids=str)
@pytest.mark.parametrize(("n", "b"), [(0, 1), (12, 40)])
def test_the_bound_on_upper_limits_holds_at_a_very_high_level(given, n, b):
    cl = 1 - Fraction(1, 10**60)
    method = choose(given.get("method"), b_sigma=given.get("b_sigma"))
    slope, intercept = method.upper_bound(Fraction(b), cl)
    # The intercept is written for 1 − CL = 1e-300, and is proportional to its logarithm.
    assert exactly(fcexact.interval(n, b, cl, digits=3, **given).upper) < slope * n + intercept / 5


@pytest.mark.parametrize("study", [fcexact.sensitivity, fcexact.expected_limits])
def test_an_empty_interval_has_no_limit_to_sum(study):
    with pytest.raises(fcexact.InputError, match="is empty"):
        study(3, method="upper")


def test_sigma_is_another_spelling():
    assert fcexact.coverage(1, 2, sigma=0.5, digits=3) == fcexact.coverage(1, "2±0.5", digits=3)
    with pytest.raises(fcexact.InputError, match="only one"):
        fcexact.coverage(1, 2, sigma=0.5, b_sigma=0.5)
    with pytest.raises(TypeError, match="sigma"):
        fcexact.interval(1, 2, sigma=0.5)
