"""The float screen's error bounds, against Arb."""

import math
from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import assume, given
from hypothesis import strategies as st

import fcexact
from fcexact.exact import screen
from fcexact.exact.guesses import Guesses
from fcexact.exact.precision import real
from validation.profiles import effort
from validation.references.arb.experiment import Experiment, midpoint

COUNTS = st.integers(0, 30) | st.integers(0, 1000) | st.integers(0, screen.LARGEST)


@pytest.fixture(autouse=True, scope="module")
def precision():
    with ctx.workprec(200):
        yield


@effort(200)
@given(st.floats(0.25, 2**18) | st.floats(0.25, 4), st.floats(-600, 600), COUNTS)
def test_the_elementary_functions(x, y, k):
    assert abs(screen.log(x) - arb(x).log()) < (abs(math.log(x)) + 2) * 2.0**-51
    assert abs(screen.exp(y) / arb(y).exp() - 1) < (abs(y) + 16) * 2.0**-51
    assert abs(screen.log_factorial(k) - arb(k + 1).lgamma()) < (k + 1) * 2.0**-46


@effort(300)
@given(COUNTS, st.floats(-8, 8), st.floats(-8, 8), st.booleans(), st.booleans())
def test_a_verdict_is_right_or_withheld(n, reach, offset, far_below, inner):
    """The level is put on the p-value, give or take a little."""
    width = math.sqrt(n + 1)
    b = max(Fraction(0), Fraction(n + offset * width) + Fraction(1, 3)) / (9 if far_below else 1)
    rival = max(n + round(reach * width), -1)
    assume(abs(rival - n) > 2 and max(n, rival, b) <= screen.LARGEST)
    end = rival + inner * (1 if rival < n else -1)
    edge = screen.edge(n, end, float(b))
    assume(edge)
    experiment = Experiment(n, b, "0.9")
    mean = experiment.edge(end)
    assert abs(edge.mean - mean()) < edge.error / 4
    p_value, error = midpoint(experiment.tails(mean, rival, mean, 100)), Fraction(edge.error)

    def verdict(shift):
        return screen.accepts(n, rival, edge, real(p_value + shift * error))

    assert [verdict(Fraction(shift, 4)) for shift in (-3, 0, 3)] == [None] * 3
    assert (verdict(-2), verdict(2)) == (True, False)


def test_it_declines_what_would_overflow():
    assert screen.edge(10**400, 10**400 + 5, 3.0) is None
    assert screen.edge(0, 5, math.inf) is None
    assert screen.accepts(0, 3000, screen.edge(0, 3000, 0.0), real(Fraction(1, 10))) is None


@pytest.mark.parametrize("later", [None, -1.0, 0.0, 2.0, 3.0, 3.4, 3.5, 7.0, 9.0, 1e300, math.nan])
def test_a_wrong_background_for_the_peaks_bound(monkeypatch, later):
    """At b = 3 the next peak, which is at b = 3.45, is the limit. At 2.5 it is not."""
    expected = [fcexact.interval(0, b) for b in (2.5, 3)]
    monkeypatch.setattr(Guesses, "sunk", lambda *arguments: later)
    assert [fcexact.interval(0, b) for b in (2.5, 3)] == expected
