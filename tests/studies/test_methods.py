"""One `method` for every study."""

import math
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure

import fcexact
from fcexact import plots
from fcexact.constructions import FOR_COVERAGE, choose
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


def arguments(kind):
    """A small case of any construction."""
    values = {"b_sigma": 0.3, "efficiency_sigma": 0.1, "tau": 1}
    given = {parameter.name: values[parameter.name] for parameter in kind.parameters}
    return {"method": kind.name, kind.truth.name: 4 if kind.truth.is_count else 0.5, **given}


@pytest.mark.parametrize("kind", FOR_COVERAGE.values(), ids=FOR_COVERAGE)
def test_every_construction_has_a_curve_and_a_belt_or_says_why_not(kind):
    given, ax = arguments(kind), Figure().add_subplot()
    at = float(fcexact.coverage(0.25, digits=2, **given))
    if kind.second is not kind.truth:
        for call in (fcexact.lowest_coverage, plots.coverage, plots.belt):
            with pytest.raises(fcexact.InputError, match="two counts"):
                call(mu_max=1, **given)
        return
    signals, heights = plots.coverage(mu_max=1, ax=ax, **given).lines[0].get_data()
    assert np.interp(0.25, signals, heights) == pytest.approx(at, abs=1e-4)
    least = fcexact.lowest_coverage(mu_max=1, digits=2, **given).coverage
    assert float(least) == pytest.approx(min(heights), abs=1e-9)
    assert plots.belt(mu_max=1, ax=Figure().add_subplot(), **given).collections
