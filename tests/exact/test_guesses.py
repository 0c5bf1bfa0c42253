"""Float64 only tells the oracle where to look."""

import math
from fractions import Fraction

import pytest

import fcexact
from fcexact.exact import roots
from fcexact.fast import limits

# Edges and roots at both ends, wedges, peaks for n = 0 and n > 0, a jump, and a large size.
CASES = [
    (0, 3, "0.9"),
    (6, 3, "0.9"),
    (4, 15, "0.9"),
    (10, 14, "0.95"),
    (16, 0, "0.9973"),
    (1, 0, "0.9"),
    (0, Fraction("3.453662492688243"), "0.9"),
    (500_000, 10**6, "5sigma"),
]
EXPECTED = [fcexact.interval(*case) for case in CASES]


def fail(value):
    raise OverflowError


def spoil(monkeypatch, name, change):
    right = getattr(limits, name)
    monkeypatch.setattr(limits, name, lambda *arguments: change(right(*arguments)))


@pytest.mark.parametrize(
    "change",
    [*(lambda k, by=by: k + by for by in (-3, -1, 1, 2, 1000)), lambda k: -1, lambda k: -7, fail],
)
def test_a_wrong_last_rival(monkeypatch, change):
    spoil(monkeypatch, "last_rival", change)
    assert [fcexact.interval(*case) for case in CASES] == EXPECTED


@pytest.mark.parametrize("name", ["boundary", "peak_height"])
@pytest.mark.parametrize("factor", [1 + 1e-13, 1 + 2e-12, 1 - 1e-9, 0.9, 3, 0, -1, math.nan, 1e300])
def test_a_wrong_root(monkeypatch, name, factor):
    spoil(monkeypatch, name, lambda signal: signal * factor)
    assert [fcexact.interval(*case) for case in CASES] == EXPECTED


def test_the_other_root_of_the_same_segment(monkeypatch):
    """For n = 0, b = 3 the segment of 8 leaves the accepted set at the limit, and enters again."""
    leaving = limits.boundary(0, 8, 0.9, 1.1, 3.0, 0.9, 0.1, 1e-13)
    entering = limits.boundary(0, 8, 5.0, 1.5, 3.0, 0.9, 0.1, 1e-13)
    for guess in (leaving, entering):
        monkeypatch.setattr(limits, "boundary", lambda *arguments, guess=guess: guess)
        assert fcexact.interval(*CASES[0]) == EXPECTED[0]


def test_a_right_guess_spares_the_search(monkeypatch):
    monkeypatch.setattr(roots, "_search", None)
    assert [fcexact.interval(*case) for case in CASES[:6]] == EXPECTED[:6]
