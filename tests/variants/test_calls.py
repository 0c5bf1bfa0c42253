import copy
import pickle
from decimal import Decimal, localcontext
from fractions import Fraction

import mpmath
import pytest

import fcexact
from fcexact import variants
from fcexact.results import exactly, limit_texts

RESULTS = {
    "upper": lambda: variants.upper(4, 1),
    "empty": lambda: variants.central(0, 5),
    "giunti": lambda: variants.giunti(8, 3),
    "roe_woodroofe": lambda: variants.roe_woodroofe(8, 3),
    "uncertain": lambda: variants.uncertain_background(8, 3, sigma=0.5),
    "gaussian": lambda: variants.gaussian(1.5, sigma=0.5),
}


def test_upper_with_no_counts_is_a_logarithm():
    with localcontext(prec=60):
        expected = Decimal(10).ln() - 1
    assert str(variants.upper(0, 1)) == f"[0, {expected:.29f}]"


@pytest.mark.parametrize("b", ["1e-1000", 0.5, 3, 10_000])
@pytest.mark.parametrize("cl", [0.9, 0.3, "5sigma"])
def test_roe_woodroofe_with_no_counts_ignores_the_background(b, cl):
    assert str(variants.roe_woodroofe(0, b, cl)) == str(fcexact.interval(0, 0, cl, monotone=False))


@pytest.mark.parametrize(("n", "b"), [(0, 3), (4, 15), (6, 3), (3, 3), (5, 0)])
def test_no_uncertainty_gives_the_raw_limits(n, b):
    raw = str(fcexact.interval(n, b, monotone=False))
    assert str(variants.uncertain_background(n, b, sigma=0)) == raw
    assert str(variants.uncertain_background(n, b, sigma="1e-40")) == raw
    assert str(variants.uncertain_background(n, b, sigma="1e-10")) != raw


@pytest.mark.parametrize("x", ["-3", "-0.5", "0", "1", "1.5", "2.5", "4"])
@pytest.mark.parametrize("cl", [0.9, "1sigma"])
def test_a_huge_background_gives_the_gaussian_limits(x, cl):
    poisson = fcexact.interval(10**100 + Fraction(x) * 10**50, 10**100, cl)
    assert str(variants.gaussian(Fraction(x) * 10**50, cl, sigma=10**50)) == str(poisson)


def test_a_rational_gaussian_limit_is_rounded_to_even():
    assert exactly(variants.gaussian(1.25, "1sigma").upper) == Fraction(9, 4)
    assert str(variants.gaussian(1.25, "1sigma", digits=2)).endswith(" 2.2]")
    assert str(variants.gaussian(2.35, "1sigma", digits=2)) == "[1.4, 3.4]"
    assert str(variants.gaussian(2.45, "1sigma", digits=2)) == "[1.4, 3.4]"


def test_a_rational_p_value_at_zero_may_equal_alpha():
    # For n = 1 it is b/(1 + b), and for n = 2 and b = 1 it is 1/5.
    assert variants.roe_woodroofe(1, "1/9", 0.9).lower == 0
    assert variants.roe_woodroofe(2, 1, 0.8).lower == 0
    hair = Fraction(1, 10**60)
    assert variants.roe_woodroofe(2, 1, Fraction(4, 5) + hair).lower == 0
    # The p-value rises at the rate q(1; 0) = 2/5.
    lower = variants.roe_woodroofe(2, 1, Fraction(4, 5) - hair, digits=3)
    assert limit_texts(lower, 3)["lower"] == "2.50e-60"


def test_any_size():
    # 1.6448536269514727 is the normal quantile at 0.95, and 1.2815515655446004 that at 0.9.
    shown = "[1.0000000e+1000, 1.0000000e+1000] (best fit -1.6448536e+{0} +1.6448536e+{0})"
    assert str(variants.central("1e1000", digits=8)) == shown.format(500)
    assert str(variants.gaussian("1e1000", sigma="1e-1000", digits=8)) == shown.replace(
        "e+{0}", "e-1000"
    )
    assert str(variants.upper("1e1000", "1e1000", digits=8)) == "[0, 1.2815516e+500]"
    # Far below zero the limit is z²/2|x|.
    assert str(variants.gaussian("-1e1000", digits=7)) == "[0, 8.211872e-1001]"


def test_extreme_levels():
    # With no counts the limit is −ln(1 − CL); at x = 0 it is the quantile, CL √(π/2).
    assert str(variants.upper(0, 0, "1e-299", digits=5)) == "[0, 1.0000e-299]"
    assert str(variants.upper(0, 0, 1 - Fraction(1, 10**299), digits=6)) == "[0, 688.473]"
    assert str(variants.gaussian(0, "1e-299", digits=6)) == "[0, 1.25331e-299]"
    assert str(variants.gaussian(-2, 0.3)) == "[0, 0]"
    for cl in ("1e-299", "37sigma"):
        raw = str(fcexact.interval(5, 2.5, cl, monotone=False))
        assert str(variants.uncertain_background(5, 2.5, cl, sigma="1e-30")) == raw


def test_an_empty_interval_is_a_result():
    result = variants.upper(0, 3)
    assert result.is_empty
    assert str(result) == "empty"
    assert all(map(mpmath.isnan, (*result, result.raw_upper, result.minus, result.plus)))
    assert 0 not in result
    assert mpmath.mpf(0) not in result
    assert not fcexact.interval(0, 3).is_empty


def test_the_best_fit_can_lie_outside():
    result = variants.giunti(10_000, 9_900, 0.001, digits=1)
    assert result.minus < 0 < result.plus
    assert "(best fit +" in str(result)


@pytest.mark.parametrize("name", RESULTS)
def test_results_are_immutable_and_survive_copying(name):
    result = RESULTS[name]()
    for clone in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert clone == result
        assert repr(clone) == repr(result)
    with pytest.raises(AttributeError):
        result.digits = 3
    assert f"<td>{limit_texts(result, 30)['upper']}</td>" in result._repr_html_()
    lower, upper = result
    assert (lower in result) == (upper in result) == (not result.is_empty)
    assert 1000 not in result


def test_a_result_says_what_it_is():
    assert repr(variants.uncertain_background(4, 2, sigma=0.5, digits=3)) == (
        "Interval(n=4, b=2, cl=0.9, sigma=0.5, lower=0, upper=6.94, method=uncertain-background)"
    )
    assert repr(variants.gaussian(3, "1sigma", digits=2)) == (
        "GaussianInterval(x=3, sigma=1, cl=1sigma, lower=2.0, upper=4.0)"
    )


def test_a_pickle_without_a_method_is_feldman_cousins():
    result = fcexact.interval(0, 3)
    old = object.__new__(fcexact.Interval)
    vars(old).update({k: v for k, v in vars(result).items() if k not in ("method", "sigma")})
    assert pickle.loads(pickle.dumps(old)) == result


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: variants.upper(2.5), fcexact.InputError, "counts are whole"),
        (lambda: variants.central(1, -1), fcexact.InputError, "b = -1 is negative"),
        (lambda: variants.giunti(1, 1, 90), fcexact.InputError, "did you mean 0.9"),
        (lambda: variants.giunti(10_001), fcexact.RangeError, "n = 10001 .* up to 10,000"),
        (lambda: variants.roe_woodroofe(1, "1e400"), fcexact.RangeError, r"b = 1e\+400 is too"),
        (lambda: variants.roe_woodroofe(1, digits=1001), fcexact.RangeError, "digits = 1001"),
        (lambda: variants.uncertain_background(1, 1, sigma=-1), fcexact.InputError, "sigma = -1"),
        (lambda: variants.uncertain_background(1, 1, sigma=None), fcexact.InputError, "sigma"),
        (lambda: variants.uncertain_background(1, 1, sigma=1001), fcexact.RangeError, "to 1,000"),
        (lambda: variants.uncertain_background(1, 1, sigma=1e-101), fcexact.RangeError, "use 0"),
        (lambda: variants.gaussian("nan"), fcexact.InputError, "x = 'nan'"),
        (lambda: variants.gaussian(1, sigma=0), fcexact.InputError, "sigma = 0 must be more"),
        (lambda: variants.gaussian(-101, 0.5), fcexact.RangeError, "100 sigma below zero"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
