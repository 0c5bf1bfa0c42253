"""One `method` for every study."""

import math
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure

import fcexact
from fcexact import plots
from fcexact.constructions import PAIRS, choose
from fcexact.results import exactly
from validation.profiles import DEEP

METHODS = [
    {"method": "upper"},
    {"method": "central"},
    {"method": "cls"},
    {"method": "giunti"},
    {"method": "roe-woodroofe"},
    {"b_sigma": "40%"},
]


@pytest.mark.parametrize("given", METHODS if DEEP else METHODS[2:4], ids=str)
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


def test_bands_are_quantiles_of_limits_that_do_not_rise():
    """Hill's limit for 20 ± 8 falls and then rises. The counts from 5 to 39 hold all but 1e-4."""
    given = {"b": "20+-8", "method": "hill", "digits": 5}
    result = fcexact.expected_limits(**given)
    limits = [result.two_sigma[0], result.one_sigma[0], result.median]
    assert [f"{float(limit):.3f}" for limit in limits[:2]] == ["10.307", "11.415"]
    if DEEP:
        ranked = sorted((fcexact.interval(n, **given).upper, n) for n in range(5, 40))
        shares = np.cumsum([math.exp(-20) * 20**n / math.factorial(n) for _, n in ranked])
        assert limits == [ranked[np.searchsorted(shares, x)][0] for x in (0.02275, 0.15866, 0.5)]


@pytest.mark.parametrize("b", [20, 0.1] if DEEP else [0.1])
def test_a_mean_from_limits_that_are_only_enclosed(b):
    counts = range(int(b + 6 * b**0.5) + 4)
    limits = (fcexact.interval(n, b, efficiency_sigma=0.1, digits=1).upper for n in counts)
    mean = sum(math.exp(-b) * b**n / math.factorial(n) * float(x) for n, x in enumerate(limits))
    assert str(fcexact.sensitivity(b, efficiency_sigma=0.1, digits=4)) == f"{mean:.4g}"


def test_a_plot_scales_the_error_of_b_with_the_luminosity():
    given = {"method": "cls", "ax": Figure().add_subplot(), "luminosities": [1, 100]}
    rate = plots.expected_limits(0.2, b_sigma=0.04, **given).lines[0].get_ydata()[-1]
    assert 100 * rate == pytest.approx(float(fcexact.interval(20, "20+-4", method="cls").upper))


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
    return {"method": kind.name, kind.truth.name: 4 if kind.truth.is_count else 0.2, **given}


# The quick run takes each name once, but for one of the two that are searched by enclosure.
SAMPLED = {*{x.name: x for x in PAIRS if x.name != "conrad"}.values()}


@pytest.mark.parametrize(
    "kind",
    [x for x in PAIRS if DEEP or x in SAMPLED],
    ids=lambda x: f"{x.name}, {x.model.__name__}",
)
def test_every_construction_has_a_curve_and_a_belt_or_says_why_not(kind):
    given, ax = arguments(kind), Figure().add_subplot()
    if kind.second is not kind.truth:
        for call in (fcexact.lowest_coverage, plots.coverage, plots.belt):
            with pytest.raises(fcexact.InputError, match="two counts"):
                call(mu_max=1, **given)
        return
    at = float(fcexact.coverage(0.25, digits=2, **given))
    signals, heights = plots.coverage(mu_max=1, ax=ax, **given).lines[0].get_data()
    assert np.interp(0.25, signals, heights) == pytest.approx(at, abs=1e-4)
    least = fcexact.lowest_coverage(mu_max=1, digits=2, **given).coverage
    assert float(least) == pytest.approx(min(heights), abs=1e-9)
    assert plots.belt(mu_max=1, ax=Figure().add_subplot(), **given).collections
