"""Copies of `fast.interval` with a known fault, under the default suite and under `cases()`."""

import collections
from fractions import Fraction

import pytest
from hypothesis import Phase, given, settings

import fcexact
from fcexact import audit, fast
from fcexact.testing import assert_matches, cases
from validation.profiles import DEEP, effort


def capped(n, b, cl):
    return [min(limit, 50.0) for limit in fast.interval(n, b, cl)]


def ignoring_the_level(n, b, cl):
    return fast.interval(n, b, 0.9)


def stopping_at_the_first_gap(n, b, cl):
    pieces = fcexact.accepted_set(n, Fraction(b), Fraction(cl), digits=8)
    return next((float(start), float(end)) for start, end in pieces if end >= n - b)


PART = {"n": "0:8,60", "b": "0,2.5,3,6,9", "cl": "0.9,0.95"}  # For the quick run.
COPIES = [
    (capped, True, "capped range"),
    (ignoring_the_level, True, "another confidence level"),
    (stopping_at_the_first_gap, False, "missed wedge"),
]


def test_the_original_passes_the_default_suite():
    report = audit.function(fast.interval)
    assert (report.passed, report.convention, report.right_up_to) == (True, "monotone", 10**6)
    assert report.digits >= 12


@pytest.mark.parametrize(("copy", "monotone", "cause"), COPIES)
def test_an_audit_gives_the_cause(copy, monotone, cause):
    report = audit.function(copy, timeout=60, **({} if DEEP else PART))
    assert set(collections.Counter(finding.cause for finding in report.findings)) == {cause}
    assert report.convention == ("monotone" if monotone else "raw")
    assert len(str(report).splitlines()) <= 24


@pytest.mark.parametrize(("copy", "monotone", "cause"), COPIES)
def test_the_kit_gives_the_cause(copy, monotone, cause):
    @settings(effort(100), phases=[Phase.generate], report_multiple_bugs=False)
    @given(cases())
    def test(case):
        assert_matches(copy, *case, monotone=monotone)

    with pytest.raises(AssertionError, match=cause):
        test()


@effort(50)
@given(cases())
def test_the_original_passes_the_kit(case):
    assert_matches(fast.interval, *case, tolerance=1e-12, rel_tolerance=1e-12)
