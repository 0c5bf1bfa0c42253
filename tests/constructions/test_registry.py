import itertools
import pickle
import typing
from fractions import Fraction

import pytest

import fcexact
from fcexact import constructions
from fcexact.constructions import REGISTRY, choose
from fcexact.exact.precision import zero
from fcexact.exact.segments import Side
from fcexact.rules.ordering import giunti

CL = Fraction(9, 10)
SEARCHED = [choose("giunti"), choose("roe-woodroofe"), choose(b_sigma=0.5)]


def sides(method, n, b, cl):
    return method.pair.rule.sides(method.model(b), n, cl)


def test_names():
    assert choose("Roe_Woodroofe") == choose("roe-woodroofe")
    assert choose("Feldman-Cousins") == choose() == constructions.FC != choose("fc", False)
    method = choose("uncertain_background", b_sigma="0.5")
    assert pickle.loads(pickle.dumps(method)) == choose(b_sigma=Fraction(1, 2))


def test_a_type_checker_is_told_every_name_and_keyword():
    names = {name for kind in REGISTRY.values() for name in (kind.name, *kind.aliases)}
    assert set(typing.get_args(constructions.Method)) == names
    assert set(constructions.Keywords.__annotations__) >= set(constructions.KEYWORDS)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"method": "wilson"}, "'wilson' is unknown; choose from fc, "),
        ({"method": "flip-flop"}, "is unknown"),
        ({"method": "uncertain-background"}, "needs b_sigma=, the background's standard deviation"),
        ({"method": "giunti", "b_sigma": 0}, "b_sigma= applies only to"),
    ],
)
def test_bad_names(keywords, message):
    with pytest.raises(fcexact.InputError, match=message):
        fcexact.interval(1, 2, **keywords)


@pytest.mark.parametrize(
    "method", [choose(), choose("upper"), choose("central"), *SEARCHED], ids=str
)
def test_a_limit_of_zero_is_known_by_name(method):
    assert method.limits(2, Fraction(3), CL)[0] is zero


@pytest.mark.parametrize("method", SEARCHED, ids=str)
def test_the_bounds_find_the_last_edge_from_a_false_start(method, monkeypatch):
    case = 2, Fraction(3), CL
    expected = sides(method, *case)[1]
    assert expected.last > expected.first + 2
    monkeypatch.setattr(Side, "_find_last", lambda side: side.first)
    assert sides(method, *case)[1].last == expected.last


def test_the_bounds_do_so_below_the_best_fit_too(monkeypatch):
    case = 40, Fraction(1), CL
    expected = sides(choose("giunti"), *case)[0]
    assert 0 < expected.last < expected.first - 2
    monkeypatch.setattr(Side, "_find_last", lambda side: side.first)
    assert sides(choose("giunti"), *case)[0].last == expected.last


@pytest.mark.parametrize("b", ["1e-1000", "0.001", "1", "2.88", "100", "10000"])
def test_giuntis_ratio_has_one_maximum(b):
    assert giunti.is_convex(Fraction(b))


def test_giuntis_search_is_refused_without_that(monkeypatch):
    monkeypatch.setattr(giunti, "is_convex", lambda b: False)
    with pytest.raises(fcexact.PrecisionError, match="two maxima"):
        fcexact.variants.giunti(1, 1)


def test_roe_woodroofes_limits_rise_with_the_count():
    results = [fcexact.variants.roe_woodroofe(n, 4.5, digits=8) for n in range(16)]
    for one, other in itertools.pairwise(results):
        assert one.lower <= other.lower
        assert one.upper < other.upper
