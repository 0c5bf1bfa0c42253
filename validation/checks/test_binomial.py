"""Binomial intervals against their bare definition, check values, and their identities."""

import csv
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from flint import ctx
from hypothesis import example, given
from hypothesis import strategies as st

import fcexact
from fcexact import constructions
from fcexact.exact.ball import Ball
from fcexact.results import exactly, value_text
from fcexact.search.binomial import law
from validation.outside import DATA, needs_data
from validation.profiles import DEEP, thinned
from validation.references import binomial

BINOMIAL = constructions.choose("binomial")
ROWS = list(csv.DictReader((Path(__file__).parents[1] / "data" / "binomial.csv").open()))

LEVELS = st.one_of(
    st.sampled_from(["0.9", "0.95", "0.6827", "0.99", "0.5", "0.75"]).map(Fraction),
    st.fractions(Fraction(1, 1000), Fraction(999, 1000), max_denominator=1000),
    st.integers(3, 60).map(lambda depth: 1 - Fraction(1, 10**depth)),
    st.sampled_from(["1sigma", "3sigma", "5sigma"]),
)


@st.composite
def counts(draw, largest):
    total = draw(st.integers(1, 20) | st.integers(1, largest))
    fewer = draw(st.integers(0, min(total, 5)) | st.integers(0, total))
    return draw(st.sampled_from([fewer, total - fewer])), total


def confirm(n, total, cl, digits, window=None, rivals=None, depth=1500):
    """Each printed limit is right to half a unit, and nothing is accepted beyond it."""
    result = fcexact.interval(n, cl=cl, total=total, digits=digits)
    lower, upper = (value_text(limit, digits) for limit in result)
    with ctx.workprec(4 * digits + depth):
        accepts = binomial.accepts(n, total, cl, window)
        for text, step in ((lower, -1), (upper, +1)):
            if Fraction(text) == (0 if step < 0 else 1) and n == total * Fraction(text):
                continue
            half = Fraction(10) ** Decimal(text).as_tuple().exponent / 2
            assert accepts(Fraction(text) - step * half), f"{text} is too far out"
            assert not accepts(Fraction(text) + step * half), f"{text} is too far in"
        unit = Fraction(1, 10 ** (digits - 1))
        low, high = Fraction(lower) * (1 - unit), Fraction(upper) * (1 + unit)
        probes = binomial.probes(binomial.crossings(n, total, rivals), Fraction(1, 10**40))
        assert not [float(p) for p in probes if not low <= p <= high and accepts(p)]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['passed']} of {row['total']}")
def test_check_values(row):
    result = fcexact.interval(row["passed"], cl=row["cl"], total=row["total"], digits=35)
    printed = [Fraction(value_text(limit, 35)) for limit in result]
    assert printed == [Fraction(row["lower"]), Fraction(row["upper"])]


@thinned(60)
@given(counts(150 if DEEP else 50), LEVELS, st.integers(70, 110))
@example((10, 16), Fraction(9, 10), 1000)
@example((1, 30), 1 - Fraction(1, 10**299), 310)
def test_the_definition(case, cl, digits):
    confirm(*case, cl, digits)


@thinned(3)
@given(st.integers(3, 9), st.integers(0, 400), st.booleans(), st.sampled_from(["0.9", "0.9973"]))
def test_few_passes_or_failures_of_many(power, fewer, fails, cl):
    total = 10**power
    reach = 8 * math.isqrt(fewer) + 12
    low, high = max(fewer - reach, 0), min(fewer + reach, total)
    window, rivals = range(min(4 * high + 300, total + 1)), range(low, high, 1 + reach // 12)
    if fails:
        window, rivals = (range(total - r[-1], total - r[0] + 1, r.step) for r in (window, rivals))
    confirm(total - fewer if fails else fewer, total, Fraction(cl), 40, window, rivals)


# At such totals nearly every limit is an edge. These levels make the lower one a root.
MANY = [(10**6, "0.9000266631350927737640638"), (10**8, "0.9000016062294764994003572")]


@pytest.mark.parametrize(("total", "cl"), [*MANY, (10**8, "0.9")] if DEEP else MANY[:1])
def test_many_of_many(total, cl):
    n, spread = total // 3, math.isqrt(total)
    window = range(n - 7 * spread, n + 7 * spread)
    rivals = range(n - 2 * spread, n + 2 * spread, spread)
    confirm(n, total, Fraction(cl), 30, window, rivals, depth=200)


def _tied_levels(total):
    """Each n, and a level that the counts of one segment hold exactly at a simple p."""
    simple = {Fraction(u, v) for v in (2, 3, 4, 5) for u in range(1, v)}
    for n in range(1, total + 1):
        with ctx.workprec(300):
            edges = [p for p in binomial.crossings(n, total) if p * total < n]
        short = {p.limit_denominator(10**12): p for p in edges}
        rational = {p for p, edge in short.items() if abs(p - edge) < Fraction(1, 10**60)}
        for p in (p for p in simple | rational if p * total < n):
            for side in (p, p - Fraction(1, 10**50)):
                rivals = [k for k in range(n) if edges[k] > side + Fraction(1, 10**60)]
                if cl := sum(binomial.probability(k, total, p) for k in rivals):
                    yield n, cl, p


@pytest.mark.parametrize("total", range(1, 13 if DEEP else 7))
def test_exact_ties(total):
    """The p-value is α at a rational root, or on one side of a rational edge."""
    for n, cl, p in set(_tied_levels(total)):
        confirm(n, total, cl, 25)
        lower, _ = BINOMIAL.limits(n, Fraction(total), cl)
        is_limit = abs(exactly(fcexact.interval(n, cl=cl, total=total).lower) - p) < 1e-28
        assert (lower == p) == is_limit


@thinned(40)
@given(counts(10**5), LEVELS)
def test_symmetry(case, cl):
    n, total = case
    passes, fails = (fcexact.interval(k, cl=cl, total=total) for k in (n, total - n))
    assert (passes.minus, passes.plus) == (fails.plus, fails.minus)
    assert abs(exactly(passes.lower) + exactly(fails.upper) - 1) < Fraction(1, 10**29)


@thinned(25)
@given(
    st.integers(1, 25),
    st.fractions(0, 1, max_denominator=20) | st.fractions(0, 1),
    st.sampled_from(["0.9", "0.5", "0.75", "0.6827", "0.99"]).map(Fraction),
)
@example(1, Fraction(1, 10), Fraction(9, 10))
@example(2, Fraction(1, 2), Fraction(1, 2))
def test_coverage(total, p, cl):
    """It is the sum over the intervals that hold p, and at least CL."""
    found = [fcexact.interval(n, cl=cl, total=total, digits=80) for n in range(total + 1)]
    slack = Fraction(1, 10**75)
    holding = [x.n for x in found if exactly(x.lower) - slack <= p <= exactly(x.upper) + slack]
    expected = sum(binomial.probability(n, total, p) for n in holding)
    assert expected >= cl
    assert abs(exactly(fcexact.coverage(p, cl=cl, total=total)) - expected) < Fraction(1, 10**30)


@pytest.mark.parametrize("n", [0, 1, 4, 16])
@pytest.mark.parametrize("cl", ["0.9", "0.9973"])
def test_times_the_total_they_tend_to_poisson(n, cl):
    poisson = fcexact.interval(n, 0, cl, monotone=False)
    for total in (10**4, 10**6, 10**9):
        for limit, aim in zip(fcexact.interval(n, cl=cl, total=total), poisson, strict=True):
            assert abs(limit * total - aim) <= (1 + aim) ** 2 / total


@thinned(60)
@given(counts(300), st.data(), st.integers(40, 200))
def test_the_law_holds_the_exact_sum(case, data, bits):
    first, total = case
    last = data.draw(st.integers(first, total))
    odds = data.draw(st.fractions(Fraction(1, 10**4), 10**4, max_denominator=10**4))
    ball = Ball.of(odds, bits).widened(Ball.of(odds / 2 ** data.draw(st.integers(20, 250)), bits))
    found = law.between(first, last, total, ball)
    assert found.rad * ball.mid <= 16 * total * ball.rad * found.mid
    for end in (ball.mid - ball.rad, ball.mid + ball.rad):
        p = 1 - 1 / (1 + end * Fraction(2) ** ball.exp)
        u, w = p.numerator, p.denominator - p.numerator
        run = sum(math.comb(total, k) * u**k * w ** (total - k) for k in range(first, last + 1))
        truth = Fraction(run, (u + w) ** total) / Fraction(2) ** found.exp
        assert abs(truth - found.mid) <= found.rad


@needs_data
def test_the_audit_of_root():
    report = fcexact.audit.table(DATA / "peers" / "root_binomial.csv")
    assert (report.checked, report.failed) == (52, 6)
    assert {finding.b for finding in report.findings} == {40_000, 50_000, 100_000}


@pytest.mark.parametrize("cl", ["0.5", "0.75", "0.9", "0.95"])
def test_the_lowest_coverage_is_at_least_the_level(cl):
    for total in (1, 2, 3, 4, 16, *([5, 9, 40, 100] if DEEP else [])):
        lowest = fcexact.lowest_coverage(cl=cl, total=total, mu_max=1, digits=25)
        assert Fraction(value_text(lowest.coverage, 25)) >= Fraction(cl)
        p, step = exactly(lowest.mu), Fraction(1, 10**20)
        beside = [
            fcexact.coverage(x, cl=cl, total=total) for x in (p - step, p + step) if 0 < x < 1
        ]
        assert abs(min(beside) - lowest.coverage) < 1e-17
