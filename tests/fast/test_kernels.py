import ast
import decimal
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import fcexact
from fcexact import fast, reversion
from fcexact.exact.ball import Ball
from fcexact.exact.tails import two_tails
from fcexact.fast import (
    averages,
    compensated,
    counts,
    limits,
    ordering,
    pairs,
    probability,
    tails,
    uniform,
)
from fcexact.results import exactly

KERNELS = [averages, compensated, counts, limits, ordering, pairs, probability, tails, uniform]


def test_the_table_ends_where_floats_do():
    assert len(probability.FACTORIALS) == 171
    assert math.isinf(probability.FACTORIALS[170] * 171)


@pytest.mark.parametrize(
    ("n", "mu", "b", "branch"),
    [
        (115, 15, 100, "by_table"),
        (180, 50, 0, "by_table"),
        (115, 15.001, 100, "by_product"),
        (700, 0, 700, "by_product"),
        (720, 0, 720, "by_logarithm"),
        (2001, 0, 1, "by_logarithm"),
    ],
)
def test_each_branch_serves_its_range(monkeypatch, n, mu, b, branch):
    monkeypatch.setattr(probability, branch, lambda n, mean: 42.0)
    assert fast.poisson(n, mu, b) == pytest.approx(42)


@pytest.mark.parametrize("branch", ["by_table", "by_product", "by_logarithm"])
@pytest.mark.parametrize(("n", "mean"), [(0, 3.0), (15, 9.5), (16, 9.5), (100, 100.0), (175, 54.0)])
def test_the_branches_agree_where_they_overlap(branch, n, mean):
    expected = float(Fraction(mean) ** n / math.factorial(n)) * math.exp(-mean)
    assert getattr(probability, branch)(n, mean) == pytest.approx(expected, rel=1e-13, abs=0)


def test_the_deviance_keeps_its_digits_wherever_its_terms_cancel():
    with decimal.localcontext(prec=50):
        for k in range(335, 3000, 7):
            expected = (Decimal(k) / 1000).ln() * k - (k - 1000)
            found = probability.deviance(k, 1000.0, k - 1000)
            assert abs(Decimal(found) - expected) <= expected * Decimal("4e-16")


@pytest.mark.parametrize(
    ("n", "rival", "mu", "b"), [(0, 8, 1.1, 3.4), (1000, 1100, 49.3, 1000.1), (9, -1, 1e-20, 0.1)]
)
def test_the_accurate_step_has_thirty_digits(n, rival, mu, b):
    exact = two_tails(n, rival, Ball.of(Fraction(mu) + Fraction(b), 300))
    p_value = exact.mid * Fraction(2) ** exact.exp
    alpha = float(p_value)
    excess = compensated.exact_excess(n, rival, mu, b, 1 - alpha, alpha)
    assert abs(Fraction(excess) - (p_value - Fraction(alpha))) < p_value / 10**29


@pytest.mark.parametrize("cl", ["5sigma", "37sigma", "0." + "9" * 40, "1e-299"])
@pytest.mark.parametrize(("n", "b"), [(0, 3), (1, 0), (30, 5e-324), (900, 800)])
def test_levels_that_no_float_can_hold(n, b, cl):
    for got, exact in zip(fast.interval(n, b, cl), fcexact.interval(n, b, cl), strict=True):
        assert type(got) is float
        assert got == pytest.approx(float(exactly(exact)), rel=1e-12, abs=0)


@pytest.mark.parametrize("module", KERNELS)
def test_kernels_are_plain_functions_on_math(module):
    """What numba could not compile, or would compile slowly."""
    nodes = list(ast.walk(ast.parse(Path(module.__file__).read_text(encoding="utf-8"))))
    banned = ast.ClassDef, ast.Lambda, ast.Try, ast.With, ast.Yield, ast.Dict, ast.List
    assert not [node for node in nodes if isinstance(node, banned)]
    assert {node.names[0].name for node in nodes if isinstance(node, ast.Import)} <= {"math"}
    sources = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert sources <= {kernel.__name__ for kernel in [*KERNELS, reversion]}


def test_the_ratio_keeps_its_digits_when_n_minus_b_is_inexact():
    n, mu, b = 990_000, 960_000.0, 0.3
    with decimal.localcontext(prec=60):
        mean = Decimal(mu) + Decimal(b)
        expected = ((mean / n).ln() * n + n - mean).exp()
    assert fast.ratio(n, mu, b) == pytest.approx(float(expected), rel=3e-13, abs=0)


def test_a_peak_with_n_just_below_b_does_not_magnify_the_error_of_its_birth():
    n, b, cl = 244, 247.3653439194682, 0.9796698462592425
    exact = fcexact.interval(n, Fraction(b), Fraction(cl))
    assert exact.upper > exact.raw_upper
    assert fast.interval(n, b, cl).upper == pytest.approx(float(exact.upper), rel=1e-13)


@pytest.mark.parametrize(
    "case", [(6309244, 0.0, 0.5661508928085455), (1733639918, 1e-09, 0.7702085674011717)]
)
def test_a_flat_root_at_a_large_size_is_followed_to_the_end(case):
    """Newton's method only halves the distance to such a root, so a small step is not enough."""
    n, b, cl = case
    exact = fcexact.interval(n, Fraction(b), Fraction(cl), digits=20)
    assert list(fast.interval(*case)) == pytest.approx([*map(float, exact)], rel=1e-12)
