import itertools
import pickle
from fractions import Fraction

import pytest

import fcexact
from fcexact.exact.precision import zero
from fcexact.exact.segments import Side
from fcexact.variants import reference_mean
from fcexact.variants.methods import NAMES, Method

CL = Fraction(9, 10)
METHODS = [Method(name, Fraction(1, 2) if name == NAMES[-1] else None) for name in NAMES]


def test_names():
    assert Method.parse("Roe_Woodroofe") == Method("roe-woodroofe")
    method = Method.parse("uncertain_background", "0.5")
    assert pickle.loads(pickle.dumps(method)) == METHODS[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["bayes"], "'bayes' is unknown; choose from fc, upper"),
        ([None], "None is unknown"),
        (["uncertain-background"], "needs the background's standard deviation"),
        (["giunti", 0], "sigma = 0 applies only to"),
    ],
)
def test_bad_names(arguments, message):
    with pytest.raises(fcexact.InputError, match=message):
        Method.parse(*arguments)


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_a_limit_of_zero_is_known_by_name(method):
    assert method.limits(2, Fraction(3), CL, True)[0] is zero


@pytest.mark.parametrize("method", METHODS[3:], ids=str)
def test_the_bounds_find_the_last_edge_from_a_false_start(method, monkeypatch):
    case = 2, Fraction(3), CL
    expected = method.sides(*case)[1]
    assert expected.last > expected.first + 2
    monkeypatch.setattr(Side, "_find_last", lambda side: side.first)
    assert method.sides(*case)[1].last == expected.last


def test_the_bounds_do_so_below_the_best_fit_too(monkeypatch):
    case = 40, Fraction(1), CL
    expected = Method("giunti").sides(*case)[0]
    assert 0 < expected.last < expected.first - 2
    monkeypatch.setattr(Side, "_find_last", lambda side: side.first)
    assert Method("giunti").sides(*case)[0].last == expected.last


@pytest.mark.parametrize("b", ["1e-1000", "0.001", "1", "2.88", "100", "10000"])
def test_giuntis_ratio_has_one_maximum(b):
    assert reference_mean.is_convex(Fraction(b))


def test_giuntis_search_is_refused_without_that(monkeypatch):
    monkeypatch.setattr(reference_mean, "is_convex", lambda b: False)
    with pytest.raises(fcexact.PrecisionError, match="two maxima"):
        fcexact.variants.giunti(1, 1)


def test_roe_woodroofes_limits_rise_with_the_count():
    results = [fcexact.variants.roe_woodroofe(n, 4.5, digits=8) for n in range(16)]
    for one, other in itertools.pairwise(results):
        assert one.lower <= other.lower
        assert one.upper < other.upper
