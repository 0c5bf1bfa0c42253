"""A subject is judged at the inputs that it was given, which past 2^53 are exact."""

import math
import sys
from fractions import Fraction

import pytest

import fcexact
from fcexact import RangeError, audit
from fcexact.testing import assert_matches

ODD = 10**20 + 123  # No double is within 100 of it.

READINGS = {
    "decimal": (lambda n, b, cl: fcexact.interval(n, b, cl), None),
    "binary": (lambda n, b, cl: fcexact.interval(n, Fraction(b), Fraction(cl)), None),
    "alpha": (lambda n, b, x: fcexact.interval(n, Fraction(b), 1 - Fraction(x)), "n,b,alpha"),
}


@pytest.mark.parametrize("reading", READINGS)
def test_a_float_may_be_read_as_its_decimal_or_as_its_binary_value(reading):
    function, arguments = READINGS[reading]
    options = {"tolerance": "1e-25", "arguments": arguments}
    assert audit.function(function, n=[0, 6], b=3.1, **options).passed
    assert_matches(function, 6, 3.1, 0.9, **options)

    def nudged(*case):
        lower, upper = map(fcexact.results.exactly, function(*case))
        return lower + Fraction(1, 10**22), upper

    with pytest.raises(AssertionError, match=r"got \[(0\.\d{18})\d+, .* expected \[\1"):
        assert_matches(nudged, 6, 3.1, 0.9, **options)


def test_a_program_is_judged_at_its_text():
    lower, upper = (
        str(x) for x in (fcexact.interval(6, "3.1").as_dict()[k] for k in ("lower", "upper"))
    )
    assert audit.command(["echo", lower, upper], n=6, b=3.1, tolerance="1e-25").passed


def test_what_a_subject_is_given_past_2_to_the_53():
    given = []

    def function(*case):
        given.append(case)
        return fcexact.interval(*case, digits=45)

    cases = [
        (2**53, 0.5, 0.9),
        (2**53 + 1, Fraction(1, 3), Fraction(9, 10)),
        (0, ODD, Fraction(1, 2)),
    ]
    for case in [*cases, (0, Fraction(1, 10**400), Fraction(9, 10))]:
        assert_matches(function, *case)
        assert [(type(x), x) for x in given.pop()] == [(type(x), x) for x in case]
    script = "raise SystemExit(input())"
    (found,) = audit.command([sys.executable, "-c", script], n="1e20", b=f"{ODD}.5").findings
    assert found.detail.endswith(f"{10**20} {ODD}.5 0.9")


def test_the_oracle_passes_at_1e400(run):
    call = "fcexact:interval(n, b, cl, digits={})"
    assert (
        "2 checked, 0 failed"
        in run(f"audit --call '{call.format(450)}' --n 1e400 --b 0,1e400").stdout
    )
    assert audit.function(call.format(30), n="1e400", b=0).failed == 1


def test_a_subject_that_rounds_to_doubles_fails_at_1e20():
    with pytest.raises(AssertionError):
        assert_matches(lambda n, b, cl: fcexact.interval(float(n), b, cl), ODD, 0)
    with pytest.raises(AssertionError):
        assert_matches(lambda *case: map(float, fcexact.interval(*case)), 10**20, 0)


@pytest.mark.parametrize("n", [10**20, 10**400], ids=["1e20", "1e400"])
def test_a_relative_tolerance_is_a_share_of_the_distance_from_the_best_fit(n):
    def normal(z):  # The Gaussian limit is z = 1.6449 at 90%.
        step = Fraction(z) * math.isqrt(n)
        return lambda n, b, cl: (n - b - step, n - b + step)

    assert_matches(normal("1.645"), n, 7, rel_tolerance="0.1%")
    for z in (0, "1.65"):
        with pytest.raises(AssertionError, match="distance from the best fit"):
            assert_matches(normal(z), n, 7, rel_tolerance="0.1%")
    assert audit.function(normal(0), n=[10**10, n], b=7, rel_tolerance="0.1%").failed == 1


def test_a_sensitivity_at_1e400():
    def function(b, cl):
        return Fraction("1.734") * math.isqrt(b)

    options = {"arguments": "b,cl", "b": "1e400"}
    with pytest.raises(RangeError, match="rel_tolerance='1e-9'"):
        audit.function(function, **options)
    assert audit.function(function, rel_tolerance="0.1%", **options).passed
    assert audit.function(function, rel_tolerance="1e-9", **options).failed == 1
