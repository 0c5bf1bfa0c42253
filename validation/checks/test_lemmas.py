"""The cases that docs/proofs.md leaves to computation, and its theorems on drawn cases."""

from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import assume, given
from hypothesis import strategies as st

from fcexact.testing import quantities
from validation.harness import strategies as s
from validation.profiles import thinned
from validation.references.arb.experiment import Experiment
from validation.references.enclosures import tail


@pytest.fixture(autouse=True, scope="module")
def precision():
    with ctx.workprec(1500):
        yield


def edge(n, rival, b):
    return Experiment(n, Fraction(b), "0.9").edge(rival)()


def at_most(k, mean):
    return tail(k, mean, 1, 40)


def at_least(k, mean):
    return tail(k - 1, mean, -1, 40)


def test_the_step_from_the_rival_one_to_zero():
    for n in range(2, 12):
        c = edge(n, 1, 0)
        assert c - edge(n, 0, 0) < (1 + c).log()
    c = arb("5.2")
    assert edge(12, 1, 0) > c
    assert 1 + c.log() / 2 < (1 + c).log()


def test_the_constants_for_the_upper_floors():
    assert 7 * (arb(6) / 5).log() < arb("1.28")
    # ln(1 + e^L) is convex, so it lies above its tangent. Here that is above 0.645 (1 + L).
    slope = arb("0.645")
    touch = (slope / (1 - slope)).log()
    assert (1 + touch.exp()).log() - slope * touch > slope


def test_the_constants_for_no_correction():
    e, share = arb(1).exp(), arb(4) / 7
    assert share * ((share * e / 2).exp() - 1) < 1 - (-e / 2).exp()
    delta = arb(2) / 3
    moved = 2 / e * ((delta / 2).exp() - 1)
    assert moved < 1 / e < delta - moved
    for j, exponent in [(3, 1 + delta * 2 / 3), (4, 1 + delta * 3 / 4), (5, 1 + delta)]:
        assert (exponent - j).exp() * j**j / arb.fac_ui(j) < 1


@pytest.mark.parametrize(("n", "j"), [(n, j) for j in range(2, 6) for n in range(j - 1)])
def test_the_first_upper_floors_at_every_background(n, j):
    for step in range(64 * j):
        low, high = Fraction(step, 64), Fraction(step + 1, 64)
        assert at_least(j + 1, edge(n, j, high)) < at_least(j, edge(n, j - 1, low))


@thinned(300)
@given(s.cases(12) | s.cases(300), st.integers(1, 8) | st.integers(1, 100))
def test_the_rivals_tail_falls_above_the_best_fit(case, distance):
    n, b, _ = case
    j = max(n + 1, int(b)) + distance
    inner, middle, outer = (edge(n, j + move, b) for move in (-1, 0, 1))
    assert at_least(j + 1, outer) < at_least(j, middle)
    assert at_least(j + 1, middle) < at_least(j, inner)


@thinned(300)
@given(st.integers(1, 8) | st.integers(1, 300), st.integers(1, 8) | st.integers(1, 300), st.data())
def test_the_rivals_tail_falls_below_the_best_fit(j, distance, data):
    n = j + distance
    b = data.draw(quantities.reals(0, 2) | quantities.backgrounds(n))
    assume(b < n)
    assert at_most(j - 1, edge(n, j - 1, b)) < at_most(j, edge(n, j, b))
    if distance > 1:
        assert at_most(j - 1, edge(n, j, b)) < at_most(j, edge(n, j + 1, b))
