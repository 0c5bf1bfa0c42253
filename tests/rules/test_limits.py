"""The rules against a separate program and closed forms, and at the ends of their range."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest

import fcexact
from fcexact import notation
from fcexact.results import exactly, value_text

F = Fraction
ROWS = list(csv.DictReader(Path(__file__).with_name("intervals.csv").read_text().splitlines()))
Z_90 = "1.6448536269514727148638489080"  # The normal quantile, to 29 digits.


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join([*row.values()][:-2]))
def test_the_reference_values(row):
    *given, lower, upper = row.items()
    result = fcexact.interval(**{name: text for name, text in given if text})
    for name, text in (lower, upper):
        expected = text if text == "nan" else notation.significant(F(text), 30)
        assert value_text(getattr(result, name), 30) == expected


@pytest.mark.parametrize("method", ["mid-p", "likelihood", "bayes"])
def test_at_a_huge_count_the_limits_are_the_normal_ones(method):
    result = fcexact.interval(10**400 + 20 * 10**200, "1e400", method=method, digits=29)
    assert [value_text(x, 29) for x in (result.minus, result.plus)] == [Z_90 + "e+200"] * 2


@pytest.mark.parametrize(
    ("method", "factor"), [("bayes", "2.30258509299"), ("likelihood", "1.35277172705")]
)
def test_far_below_a_huge_background_the_limit_is_that_of_no_count(method, factor):
    assert str(fcexact.interval(5, "1e1000", method=method, digits=12)) == f"[0, {factor}]"


@pytest.mark.parametrize("method", ["central", "mid-p", "likelihood"])
def test_few_passes_or_failures_of_a_huge_total_are_poisson(method):
    total, poisson = 10**18, fcexact.interval(3, method=method, digits=15)
    passes, failures = (
        fcexact.interval(n, total=total, method=method, digits=15) for n in (3, total - 3)
    )
    assert float(passes.upper) * total == pytest.approx(float(poisson.upper), rel=1e-14)
    assert (failures.minus, failures.plus) == (passes.plus, passes.minus)


@pytest.mark.parametrize(
    ("line", "lower", "upper"),
    [
        ("1 --total 1 --method central --cl 0.9 --decimals 1", "0.0", "1.0"),  # 1/20
        ("0 --total 2 --method upper --cl 0.4375 --decimals 1", "0.0", "0.2"),  # 1/4
        ("1 --total 2 --method mid-p --cl 0.5 --decimals 1", "0.2", "0.8"),  # 1/4 and 3/4
        ("0 3 --method likelihood --cl 3sigma --decimals 0", "0", "4"),  # 9/2
    ],
)
def test_a_rational_limit_on_a_rounding_boundary_goes_to_the_even_digit(run, line, lower, upper):
    record = json.loads(run(f"interval {line} --format json").stdout)
    assert (record["lower"], record["upper"]) == (lower, upper)


def test_a_limit_can_be_the_best_fit_itself():
    result = fcexact.interval(1, cl=0.25, total=2, method="upper")  # 1 − p² = 3/4
    assert (exactly(result.upper), result.plus) == (F(1, 2), 0)


def test_a_p_value_far_below_the_smallest_double_keeps_its_digits():
    with mpmath.workdps(450):
        mu = mpmath.mpf(10) ** 400  # With no count −ln R is μ, and erfc has this first term.
        expected = mpmath.exp(-mu) / mpmath.sqrt(mpmath.pi * mu)
        assert abs(fcexact.p_value(0, "1e400", method="likelihood") / expected - 1) < 1e-30


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"method": "bayes", "total": 5}, "only to fc, upper, central, mid-p and likelihood, not"),
        ({"method": "rolke", "b_sigma": 1}, "fc, upper, central, mid-p, cls and hill, not to like"),
        ({"method": "cls", "off": 1, "tau": 2}, "apply only to fc and likelihood, not to cls"),
        ({"total": 5, "tau": 2}, "no method takes total= and tau= together"),
        ({"method": "central", "total": "2e18"}, "too large; it may be up to"),
        ({"method": "cls", "efficiency_sigma": 0.1, "cl": "12sigma"}, "too high for an uncertain"),
    ],
)
def test_refusals(keywords, message):
    with pytest.raises(fcexact.InputError, match=message):
        fcexact.interval(1, **keywords)


def test_fc_and_the_other_spellings_name_the_same_pairs():
    for spelling, name in [("fc", "binomial"), ("Clopper_Pearson", "central")]:
        assert fcexact.interval(1, total=4, method=spelling).method == name
    assert fcexact.interval(1, 1, method="kbn") == fcexact.interval(1, 1, method="bayes")
    assert fcexact.interval(1, "1+-1", method="fc", digits=3).method == "uncertain-background"
