import copy
import pickle
from fractions import Fraction

import mpmath
import pytest

import fcexact
from fcexact import InputError, RangeError
from fcexact.constructions import FC
from fcexact.results import exactly
from fcexact.studies import means
from validation.profiles import DEEP


def test_known_values():
    assert mpmath.nstr(fcexact.sensitivity(3), 15) == "4.42104534898701"
    assert mpmath.nstr(fcexact.coverage(1.05, 3), 13) == "0.9458333972777"
    assert fcexact.sensitivity(0) == fcexact.interval(0).upper
    assert fcexact.coverage(0) == 1


@pytest.mark.parametrize("b", [0.5, 40, 300] if DEEP else [0.5, 40])
def test_the_sensitivity_agrees_with_float64(b):
    assert float(fcexact.sensitivity(b, digits=15)) == pytest.approx(
        fcexact.fast.sensitivity(b), rel=1e-12
    )


def test_counts_left_out_of_a_sensitivity_widen_it(monkeypatch):
    true = exactly(fcexact.sensitivity(10))
    monkeypatch.setattr(means, "likely_counts", lambda b, bits: (1, 30))
    ball = means.mean_limit(FC, Fraction(10), Fraction("0.9"))(128)
    assert (
        1e-6 < abs(true - ball.mid * Fraction(2) ** ball.exp) < ball.rad * Fraction(2) ** ball.exp
    )


def test_coverage_far_beyond_float64():
    """At one sigma of signal, flip-flopping covers from −1.28σ up to its 3σ switch: Φ(2) − 0.1."""
    got = fcexact.coverage("1e100", "1e200", method="flip-flop")
    with mpmath.workdps(40):
        assert abs(got - (mpmath.ncdf(2) - mpmath.mpf("0.1"))) < 1e-30
    assert mpmath.nstr(fcexact.coverage(1, "1e200"), 30) == "0.9"


def test_a_signal_that_no_interval_holds():
    """For n = 0 the interval ends at 0.001, and for n = 1 it starts near ln 2."""
    assert fcexact.coverage(500, 0, "1e-9", method="flip-flop") > 0
    assert fcexact.coverage(0.01, 0, 0.001, method="flip-flop") == 0


@pytest.mark.parametrize("method", ["mid-p", "bayes", "likelihood"])
def test_a_signal_between_two_narrow_intervals(method):
    """At a low level those for n = 3 and 4 lie near 0 and 1."""
    assert not any(0.5 in fcexact.interval(n, 3, 0.05, method=method, digits=3) for n in (3, 4))
    assert fcexact.coverage(0.5, 3, 0.05, method=method, digits=3) == 0


def test_a_minimum_on_a_rounding_boundary_gets_more_digits():
    result = fcexact.lowest_coverage(0, 0.95, mu_max=1, digits=1)
    assert repr(result) == "LowestCoverage(mu=0.0513, coverage=0.950)"  # μ = −ln 0.95


def test_flip_flopping_where_two_limits_are_equal():
    """At CL = 1/3, n = 0 ends where n = 1 starts, at μ = ln 1.5. Then P(1) = (2/3) ln 1.5."""
    result = fcexact.lowest_coverage(0, Fraction(1, 3), mu_max=1, method="flip-flop")
    with mpmath.workdps(40):
        assert abs(result.mu - mpmath.log(1.5)) < 1e-30
        assert abs(result.coverage - 2 * mpmath.log(1.5) / 3) < 1e-30


def test_flip_flopping_that_touches_a_rounding_boundary():
    """The interval for n = 0 ends where P(0) = 1 − CL = 0.95, and none holds the μ just above."""
    result = fcexact.lowest_coverage(0, 0.05, mu_max=0.5, method="flip-flop", digits=1)
    assert repr(result) == "LowestCoverage(mu=0.0513, coverage=0)"


def test_a_minimum_to_few_digits_is_still_the_least():
    rough, fine = (
        fcexact.lowest_coverage(39, 0.44, mu_max=1, method="central", digits=digits).coverage
        for digits in (1, 20)
    )
    assert abs(rough - fine) < 1e-4


def test_a_belt_of_no_length():
    assert [tuple(stretch) for stretch in fcexact.belt(3, mu_max=0)] == [(0, 0, 0, 5)]
    assert [tuple(stretch) for stretch in fcexact.belt(10, 0.3, mu_max=0)] == [(0, 0, 0, 10)]


def test_results_keep_their_digits():
    results = [
        fcexact.belt(3, mu_max=1)[1],
        fcexact.expected_limits(3),
        fcexact.expected_limits(3).one_sigma,
        fcexact.lowest_coverage(3, mu_max=1),
    ]
    assert pickle.loads(pickle.dumps(results)) == copy.deepcopy(results) == results
    assert "<td>0.151898029792" in results[0]._repr_html_()


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: fcexact.belt(3, mu_max=-1), InputError, "mu_max = -1 is negative"),
        (lambda: fcexact.belt(1e6, mu_max=9), RangeError, "15,000 stretches.*narrower"),
        (lambda: fcexact.belt("1e400", mu_max=9), RangeError, "stretches"),
        (lambda: fcexact.belt(3, mu_min=2, mu_max=1), InputError, "below mu_min"),
        (lambda: fcexact.lowest_coverage(total=9, mu_max=2), InputError, "above 1"),
        (lambda: fcexact.lowest_coverage(total=10**6, mu_max=1), RangeError, "stretches"),
        (lambda: fcexact.lowest_coverage(efficiency_sigma=0.2, mu_max=300), RangeError, "200 str"),
        (lambda: fcexact.sensitivity("1e400", method="cls"), RangeError, "fcexact.expected_limits"),
        (lambda: fcexact.sensitivity(1e5, digits=1000), RangeError, "digits=100$"),
        (lambda: fcexact.coverage(1, method="jeffreys"), InputError, "flip-flop"),
        (lambda: fcexact.coverage(1, method="uncertain-background"), InputError, "sigma"),
        (lambda: fcexact.coverage(1, method="flip-flop", sigma=1), InputError, "sigma"),
        (lambda: fcexact.coverage(1e6, method="giunti"), RangeError, "giunti"),
        (lambda: fcexact.lowest_coverage(mu_min=2, mu_max=1), InputError, "below mu_min"),
        (lambda: fcexact.lowest_coverage(mu_max=1e9), RangeError, "narrower"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
