"""on-off, conrad and hill. validation/checks holds their limits to the bare definitions."""

import functools
import itertools
import re
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import fcexact
from fcexact import audit, variants
from fcexact.constructions import choose, two_counts
from fcexact.exact.ordering import known_order
from fcexact.exact.precision import settle
from fcexact.results import value_text
from fcexact.search.enclosure.law import Law

CL = Fraction(9, 10)
ERRORS = {"b_sigma": "20%", "efficiency_sigma": 0.2}


def test_the_shorthands_pass_everything_on():
    for method in ("conrad", "hill"):
        found = getattr(variants, method)(1, 2, 0.8, digits=5, **ERRORS)
        assert found == fcexact.interval(1, 2, 0.8, digits=5, method=method, **ERRORS)
    assert variants.on_off(1, 2, 0.8, tau=3) == fcexact.interval(1, cl=0.8, off=2, tau=3)


def test_a_lower_limit_with_a_closed_form_to_100_digits():
    """For n = 1 and b = 0 only 0 outranks, so the mean of e^(−εμ) is CL."""
    with mpmath.workdps(130):
        sigma = mpmath.mpf(1) / 5

        def none(mu):
            kept = mpmath.ncdf(1 / sigma - sigma * mu) / mpmath.ncdf(1 / sigma)
            return mpmath.exp((sigma * mu) ** 2 / 2 - mu) * kept

        expected = mpmath.nstr(mpmath.findroot(lambda mu: 10 * none(mu) - 9, 0.1), 100)
    assert value_text(variants.hill(1, efficiency_sigma=0.2, digits=100).lower, 100) == expected


@pytest.mark.parametrize("method", ["conrad", "hill"])
def test_tiny_errors_give_the_raw_limits(method):
    found = fcexact.interval(6, 3, method=method, b_sigma="1e-40", efficiency_sigma="1e-40")
    assert str(found) == str(fcexact.interval(6, 3, monotone=False))


def test_at_a_low_level_only_the_best_fit_is_accepted():
    assert tuple(variants.on_off(8, 15, "0.0001", tau=2)) == (0.5, 0.5)
    assert str(variants.conrad(0, 3, "0.1", efficiency_sigma=0.2)) == "[0, 0]"


def test_far_tails_do_not_cancel():
    """The limit is near 8 standard deviations of n − off."""
    assert float(variants.on_off(100, 100, "8sigma", tau=1).upper) == pytest.approx(120, rel=0.1)


def test_hills_interval_can_be_empty(run):
    assert "empty" in run("interval 2 3 --method hill --b-sigma 0.5 --cl 0.1").output


@pytest.mark.parametrize(
    "arguments", ["0 3 --efficiency-sigma 40%", "0 3 --method hill --b-sigma 0.1"]
)
def test_a_tighter_limit_is_pointed_out(run, arguments):
    assert "tighter with the uncertainty" in run(f"interval {arguments}").output


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"n": 2500, "off": 400, "tau": 2}, r"gaussian\('2300.000', '0.9', sigma='50.990'\)"),
        ({"n": 1000, "b": 100, "efficiency_sigma": 0.1}, r"gaussian\('900.000', .*'95.394'\)"),
        ({"n": 1, "off": 1, "tau": 1e10}, "use fc with b = off/tau"),
        ({"n": 5, "off": 40_000, "tau": 8000}, r"interval\(5, '5.000000\+-0.025000', "),
        ({"n": 1, "off": 1, "tau": 1, "digits": 201}, "ask for 200 or fewer"),
        ({"n": 1, "off": 1, "tau": 1, "cl": "11sigma"}, "fc and gaussian take any"),
        ({"n": 1, "efficiency_sigma": 20}, "so 20% is 0.2"),
        ({"n": 5, "efficiency_sigma": 0.4, "cl": "5sigma"}, "may run away"),
    ],
)
def test_refusals(keywords, message):
    with pytest.raises(fcexact.RangeError, match=message):
        fcexact.interval(**keywords)


@pytest.mark.parametrize("sigma", ["0", "0.05", "0.4", "1"])
def test_the_bounds_on_a_peak(sigma):
    """Each probability has one maximum, and `drop` bounds it from any signal above."""
    law, signals = Law(Fraction(2), Fraction(1), Fraction(sigma)), np.geomspace(0.1, 40, 80)
    heights = np.array([law.rough(mu, 12).most for mu in signals.tolist()])
    for column in heights.T[law.mode + 1 :]:
        top = column.argmax()
        assert (np.diff(column[: top + 1]) > 0).all()
        assert (np.diff(column[top:]) < 0).all()
        assert (
            column[top + 1 :] * law.drop(signals[top - 1], signals[top + 1 :]) > max(column)
        ).all()


def test_a_crossing_is_known_from_both_sides():
    """At this level each of two counts is accepted just while it is on top."""
    limits = functools.partial(choose(efficiency_sigma=0.1).limits, b=Fraction(0), cl=CL / 90)
    assert known_order(limits(1)[1], limits(2)[0]) == 0
    assert known_order(limits(1)[0], limits(2)[0]) is None


@pytest.mark.parametrize("digits", [1, 2, 3, 6, 14])
def test_a_coverage_to_few_digits_is_the_rounded_sum_and_takes_few_pairs(digits):
    asked = []

    def holds(n, off):
        asked.append((n, off))
        return n <= off

    coverage = functools.partial(
        two_counts.coverage, (Fraction(2), Fraction(3)), holds, lambda *_: None
    )
    found, few = coverage(digits), len(asked)
    with mpmath.workdps(30):
        pairs = itertools.combinations_with_replacement(range(40), 2)
        total = mpmath.exp(-5) * sum(2**n * 3**m / mpmath.fac(n) / mpmath.fac(m) for n, m in pairs)
        assert found == Fraction(mpmath.nstr(total, digits))
    settle(coverage(15), 15, 2)
    assert few < len(asked) - few


def test_a_long_coverage_is_refused_with_advice_that_works(monkeypatch):
    monkeypatch.setattr(two_counts, "_MOST_PAIRS", 100)
    coverage = functools.partial(fcexact.coverage, b=0.2, tau=1)
    with pytest.raises(fcexact.RangeError, match=r"at most (\d+) digits, or") as refusal:
        coverage(0.2)
    most = int(re.search(r"at most (\d+)", str(refusal.value))[1])
    assert 0.9 < coverage(0.2, digits=most) < 1
    with pytest.raises(fcexact.RangeError):
        coverage(0.2, digits=most + 1)
    with pytest.raises(fcexact.RangeError, match="ask for a smaller mu"):
        coverage(50)


def test_an_audit_knows_a_missed_wedge():
    """A float64 scan finds the signals from 1.637 to 1.641 rejected, and up to 1.699 accepted."""
    report = audit.function(lambda n, off, cl: (0, 1.6365), n=3, off=10, cl=0.9, tau=1)
    assert [finding.cause for finding in report.findings] == ["missed wedge"]
