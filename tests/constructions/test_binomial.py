import re
from fractions import Fraction

import pytest

import fcexact
from fcexact import constructions, testing
from fcexact.results import exactly, value_text
from fcexact.search.binomial import guesses
from fcexact.search.binomial.segments import BinomialSide
from tests.command import invoke

BINOMIAL = constructions.choose("binomial")


@pytest.mark.parametrize(
    ("n", "total", "cl", "lower"),
    [
        (1, 1, "0.9", "1/10"),  # p = α
        (3, 3, "0.973", "3/10"),  # p³ = α
        (1, 2, "0.81", "1/10"),  # (1 − p)² = CL
        (2, 2, "0.7", "1/2"),  # An edge, where 0 and 2 tie.
        (2, 2, "0.5", "1/2"),  # p² + (1 − p)² touches α there.
        (2, 2, "0.75", "1/2"),  # p² = α just beyond it.
        (2, 2, "0.42", "7/10"),  # p² + (1 − p)² = α, whose other root is 3/10.
        (2, 2, "0.32", "4/5"),  # The first edge, where the next segment starts at α.
        (5, 5, "1e-300", "3125/3381"),  # The first edge has odds of 5⁵/4⁴.
    ],
)
def test_rational_limits_are_exact(n, total, cl, lower):
    case = Fraction(total), Fraction(cl)
    assert BINOMIAL.limits(n, *case)[0] == Fraction(lower)
    assert BINOMIAL.limits(total - n, *case)[1] == 1 - Fraction(lower)


def test_a_rational_limit_on_a_rounding_boundary_goes_to_even():
    assert str(fcexact.interval(1, cl="0.75", total=1, digits=1)) == "[0.2, 1]"
    assert str(fcexact.interval(0, cl="0.75", total=1, digits=1)) == "[0, 0.8]"
    assert value_text(fcexact.interval(0, cl="0.85", total=1, digits=1).plus, 1) == "0.8"


def test_no_trials_rule_nothing_out():
    assert tuple(fcexact.interval(0, total=0)) == (0, 1)
    assert fcexact.coverage(0.3, total=0) == fcexact.coverage(1, total=0) == 1


def test_a_wedge_that_is_just_not_born():
    """For 2 of 4, the p-value rises to 1 − 0.4096 at the edge p = 1/5."""
    at, past = (fcexact.interval(2, cl=cl, total=4) for cl in ("0.4096", "0.4096000001"))
    p = exactly(at.lower)
    assert p > Fraction(1, 4)
    assert abs(4 * p * (1 - p) ** 3 - Fraction("0.4096")) < 1e-29
    assert value_text(past.lower, 5) == "0.20000"


def test_coverage_is_exact_at_a_limit_and_on_a_rounding_boundary():
    assert fcexact.coverage("0.1", total=1) == 1
    assert value_text(fcexact.coverage("0.0999", total=1), 5) == "0.90010"
    assert value_text(fcexact.coverage("0.05", total=1, digits=1), 1) == "1"
    assert fcexact.coverage(0, total=7) == fcexact.coverage(1, total=7) == 1


@pytest.mark.parametrize("last", [None, 0, 30])
def test_the_bounds_find_the_last_edge_without_help(monkeypatch, last):
    """Whatever is guessed, and even if the search for an accepted edge stops at the first."""
    expected = fcexact.interval(40, total=90)
    monkeypatch.setattr(guesses.BinomialGuesses, "last", lambda *_: last)
    monkeypatch.setattr(guesses.BinomialGuesses, "limit", lambda *_: 0.3)
    assert fcexact.interval(40, total=90) == expected
    monkeypatch.setattr(fcexact.exact.segments.Side, "_find_last", lambda side: side.first)
    assert fcexact.interval(40, total=90) == expected


def test_the_guesses_are_good():
    side = BinomialSide(2, 1000, Fraction(99, 100))
    odds, rival = side.lowest_odds()
    assert rival is None
    assert side.guesses.last(-1) == side.last
    assert side.guesses.limit(side.last - 1, -1) == pytest.approx(
        odds(80).in_units(-70)[0] / 2**70, rel=1e-10
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fcexact.interval(4, total=3), "more than the total"),
        (lambda: fcexact.interval(1, total=0), "more than the total"),
        (lambda: fcexact.interval(1, total=2.5), "whole number"),
        (lambda: fcexact.interval(1, 2, total=3), "not b"),
        (lambda: fcexact.interval(1, method="binomial"), "needs total"),
        (lambda: fcexact.coverage(1.5, total=3), "above 1"),
        (lambda: fcexact.coverage(0.5, total=10**10), "too large"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(fcexact.InputError, match=words):
        call()


@pytest.mark.parametrize("n", [3 * 10**8, 5])
def test_the_advice_for_a_large_total_gives_nearly_the_limits(n):
    with pytest.raises(fcexact.RangeError) as refusal:
        fcexact.interval(n, total=10**9 + 1, cl="95%")
    advised = eval(re.search(r"fcexact\.[\w.]+\(.*\)", str(refusal.value))[0])
    # The same, from the closed form for a large count and from the published table for a small one.
    spread = 1.959964 * (0.21 / 10**9) ** 0.5
    expected = (0.3 - spread, 0.3 + spread) if n > 5 else (1.84, 11.26)
    assert [*map(float, advised)] == pytest.approx(expected, abs=1e-9 if n > 5 else 0.005)


def test_an_audit_names_a_missed_wedge_at_either_end():
    """Bisection stops at these limits for 10 of 16, and at their mirror image for 6."""

    def bisected(n, total, cl):
        return (0.3991255, 0.8107161) if n == 10 else (0.1892839, 0.6008745)

    report = fcexact.audit.function(bisected, n=[6, 10], total=16)
    assert [finding.cause for finding in report.findings] == ["missed wedge"] * 2


def test_a_table_has_no_count_above_its_total_and_enough_decimals():
    rows = invoke("table --total 1,1000 --n 0,2 --cl 0.99").stdout.splitlines()[-2:]
    assert [cell.strip() for cell in rows[1].split("|")] == ["2", "", "0.0001, 0.0087"]
    assert "0.0000, 0.9900" in rows[0]


def test_the_default_tolerance_follows_the_width():
    """An error of 0.001 is too much only where the interval is narrow."""

    def shifted(n, total, cl):
        return [limit + 0.001 for limit in fcexact.interval(n, cl=cl, total=total)]

    testing.assert_matches(shifted, 3, total=10)
    with pytest.raises(AssertionError):
        testing.assert_matches(shifted, 300, total=1000)


def test_vectors_pass_their_own_audit(tmp_path):
    path = tmp_path / "vectors.csv"
    assert invoke(f"vectors --method binomial --count 12 -o {path}").exit_code == 0
    report = fcexact.audit.table(path, tolerance=1e-25)
    assert (report.method, report.checked, report.failed) == ("binomial", 12, 0)
