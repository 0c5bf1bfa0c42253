"""The three ways to a mean upper limit, against each other and against a plain quadrature."""

import json
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import fcexact
from fcexact import RangeError, inputs
from fcexact.exact import levels
from fcexact.results import exactly
from fcexact.studies import float_sum, large_background
from validation.profiles import DEEP

LEVELS = ["1e-20", "0.3", "0.5", "0.9", "5sigma", "37sigma"]
SLOPE_AT_90 = "1.7341128676612176595441353050884"  # By a separate mpmath program.


def ends(ball):
    return [(ball.mid + error) * Fraction(2) ** ball.exp for error in (-ball.rad, ball.rad)]


def test_beyond_double_range(run):
    assert mpmath.nstr(fcexact.sensitivity("1e400", digits=4), 15) == "1.734e+200"
    digits = 30 if DEEP else 8
    (record,) = json.loads(run(f"sensitivity 1e1000 --digits {digits} --format json").stdout)
    assert round(Fraction(SLOPE_AT_90), digits - 1) * 10**500 == Fraction(record["sensitivity"])


@pytest.mark.parametrize("cl", ["0.3", "0.5", "0.99"] if DEEP else ["0.3"])
def test_the_slope_is_the_mean_of_the_gaussian_limits(cl):
    """Below one half the limit reaches zero, so the integral is split there."""
    kink = mpmath.sqrt(2) * mpmath.erfinv(2 * min(float(cl), 0.4999999))

    def term(x):
        return fcexact.variants.gaussian(float(x), cl, digits=10).upper * mpmath.npdf(x)

    points = [-8, -kink, 0] if float(cl) >= 0.5 else [-kink, 0]
    below = mpmath.quad(term, points, method="gauss-legendre", maxdegree=4 if DEEP else 3)
    above = mpmath.npdf(0) + fcexact.variants.gaussian(0, cl).upper / 2
    slope = large_background.gaussian_mean(inputs.level(cl), 48)[1]
    assert float(slope) == pytest.approx(float(below + above), abs=1e-9)


@pytest.mark.parametrize("cl", LEVELS)
@pytest.mark.parametrize("b", [Fraction(10**4), Fraction("68719476735.7")], ids=["1e4", "7e10"])
def test_the_bounds_in_float64_hold_each_exact_limit(b, cl):
    """Runs of 8 counts, as the wedges come round every few counts."""
    starts = [int(b + z * b**0.5) for z in ((-6, -3, -1, -0.3, 0, 2, 6) if DEEP else (-1,))]
    counts = [start + step for start in starts for step in range(-4, 4, 1 if DEEP else 3)]
    results = [fcexact.interval(n, b, cl, digits=12) for n in counts]
    given = np.array(counts, float), float(b), float(levels.alpha(inputs.level(cl))(96))
    for monotone, name in ((True, "upper"), (False, "raw_upper")):
        low, high = (float_sum.upper_limits(*given, monotone, side) for side in (-1, 1))
        exact = np.array([float(getattr(result, name)) for result in results])
        assert (low <= exact).all()
        assert (exact <= high).all()


@pytest.mark.parametrize("cl", LEVELS if DEEP else ["0.9"])
@pytest.mark.parametrize("monotone", [True, False] if DEEP else [True])
def test_the_sum_in_float64_holds_the_direct_sum(cl, monotone):
    """The two conventions differ by 0.01 at 90%, which is twice the width."""
    b, sensitivity = 10**4, fcexact.sensitivity if DEEP else fcexact.fast.sensitivity
    low, high = ends(float_sum.mean_limit(Fraction(b), inputs.level(cl), monotone))
    assert low < exactly(sensitivity(b, cl, monotone=monotone)) < high < low * Fraction("1.0003")


@pytest.mark.parametrize("cl", LEVELS if DEEP else ["0.3", "37sigma"])
@pytest.mark.parametrize("is_fc", [True, False], ids=["fc", "likelihood"])
@pytest.mark.parametrize("b", [10**6, 3 * 10**7 + 1, 10**9] if DEEP else [10**6])
def test_the_formula_holds_the_sum(b, is_fc, cl):
    b, cl = Fraction(b), inputs.level(cl)
    low, high = ends(large_background.mean_limit(b, cl, 6, is_fc))
    for monotone in (True, False) if DEEP else (False,):
        least, most = ends(float_sum.mean_limit(b, cl, monotone, is_fc))
        assert low < least < most < high < low + 20


def test_the_likelihood_rule_at_any_background():
    """Its Gaussian limit is x + z above zero, and x + √(x² + z²) below."""
    slope = 1 + mpmath.quad(lambda x: mpmath.hypot(x, 2) * mpmath.npdf(x), [0, 2, 12])
    got = fcexact.sensitivity("1e400", "2sigma", method="likelihood", digits=8)
    assert mpmath.nstr(got / 10**200, 8) == mpmath.nstr(slope, 8)
    counts = [9_700, 9_990, 10_000, 10_200]
    exact = [fcexact.interval(n, 10**4, "2sigma", method="likelihood").upper for n in counts]
    low, high = (float_sum.likelihood_limits(np.array(counts, float), 1e4, 2, x) for x in (-1, 1))
    assert all(x < limit < y < x + 1e-3 for x, limit, y in zip(low, exact, high, strict=True))


def test_the_formula_gives_four_digits_where_the_sum_ends():
    """Its width is then under half a unit of the fifth digit, so one of the two is certain."""
    for cl in LEVELS:
        low, high = ends(large_background.mean_limit(Fraction(2**36), inputs.level(cl), 5))
        assert low > 10**5
        assert high - low < 5


def test_the_command_gives_the_digits_that_it_can(run):
    records = json.loads(run("sensitivity 2e6,1e20 --format json").stdout)
    found = [(record["sensitivity"], record["digits"]) for record in records]
    assert found == [("2453.60", 6), ("1.734112868e+10", 10)]  # The first is from `fast` too.
    assert "use --digits 10" in run("sensitivity 1e20 --digits 11", status=2).stderr


def test_a_mean_beside_a_rounding_boundary_is_not_guessed():
    """This b puts the formula within 1 of 1.7345e7."""
    b = round(((17_345_000 - Fraction("1.4")) / Fraction(SLOPE_AT_90)) ** 2)
    with pytest.raises(RangeError, match="not 4; use digits=5"):
        fcexact.sensitivity(b, digits=4)
    assert fcexact.sensitivity(b, digits=5) == 17_345_000
