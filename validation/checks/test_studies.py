"""Belts, coverage and sensitivity against the bare definition, Arb and the published tables."""

import csv
import itertools
import json
import math
from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import fcexact
from fcexact import variants
from fcexact.results import exactly
from tests.command import invoke
from validation.harness.claims import experiment, proved_texts
from validation.outside import DATA, needs_data
from validation.profiles import DEEP, effort
from validation.references import bare

HAIR = Fraction(1, 10**28)
MEANS = st.integers(0, 12).map(Fraction) | st.fractions(0, 12, max_denominator=1000)
LEVELS = st.sampled_from(["0.3", "0.5", "0.6827", "0.9", "0.95", "0.9973"]).map(
    Fraction
) | st.fractions(Fraction(1, 1000), Fraction(999, 1000), max_denominator=1000)


def published(name):
    return list(csv.DictReader((DATA / name).read_text().splitlines()))


def summed_coverage(mu, b, interval):
    """Every count that matters at 30 digits, one by one."""
    counts = range(int(mu + b + 14 * math.sqrt(mu + b)) + 35)
    return sum(bare.poisson(n, mu, b) for n in counts if mu in interval(n))


@needs_data
def test_table_one():
    output = invoke("belt 3 --mu 0.5 --format json").stdout
    names = {"p": "probability", "mu_best": "best_mu", "p_best": "best_probability", "R": "ratio"}
    for ours, theirs in zip(json.loads(output), published("fc1998_table1.csv"), strict=True):
        assert ours["n"] == theirs["n"]
        assert all(abs(float(ours[names[key]]) - float(theirs[key])) <= 0.0005 for key in names)
        assert (str(ours["rank"]) if ours["accepted"] else "") == theirs["rank"]


@needs_data
def test_table_twelve():
    errors = [
        abs(float(fcexact.sensitivity(row["b"], row["cl"], digits=5)) - float(row["sensitivity"]))
        for row in published("fc1998_sensitivity.csv")
    ]
    assert len(errors) == 80
    assert max(errors) < 0.008


@effort(6)
@given(MEANS, LEVELS)
@example(Fraction(0), Fraction("0.9973"))  # A lower wedge.
@example(Fraction(7), Fraction("0.95"))
@example(Fraction(10), Fraction("0.3"))  # Counts that are accepted at zero alone.
def test_each_stretch_has_the_bare_counts_right_up_to_its_ends(b, cl):
    stretches = fcexact.belt(b, cl, mu_max=7)
    assert (stretches[0].start, stretches[-1].end) == (0, 7)
    for before, after in itertools.pairwise(stretches):
        assert before.end == after.start
        assert (before.n1, before.n2) != (after.n1, after.n2)
    for start, end, n1, n2 in stretches:
        low, high = exactly(start), exactly(end)
        inside = [low + HAIR, (low + high) / 2, high - HAIR] if high else [low]
        for mu in inside:
            assert bare.acceptance(mu, b, cl)[0] == list(range(n1, n2 + 1))


def test_the_counts_with_wedges_in_the_papers_second_belt():
    """The paper says n = 0 to 4. A scan of the bare definition finds none for 4."""
    b, cl = Fraction(7), Fraction("0.95")
    firsts = [bare.acceptance(Fraction(step, 50), b, cl)[0][0] for step in range(200)]
    scanned = {n for x, y in itertools.pairwise(firsts) for n in range(y, x)}
    belt = fcexact.belt(b, cl, mu_max=12)
    assert {n for x, y in itertools.pairwise(belt) for n in range(y.n1, x.n1)} == scanned
    assert scanned == {0, 1, 2, 3}


@effort(12)
@given(MEANS, MEANS, LEVELS, st.booleans())
@example(Fraction("1.05"), Fraction(3), Fraction("0.9"), True)
@example(Fraction(0), Fraction(10), Fraction("0.3"), False)
def test_coverage_is_the_sum_over_the_intervals_that_hold_mu(mu, b, cl, monotone):
    expected = summed_coverage(mu, b, lambda n: fcexact.interval(n, b, cl, monotone=monotone))
    got = exactly(fcexact.coverage(mu, b, cl, monotone=monotone))
    assert abs(got - expected) < expected / 10**29


@effort(50)
@given(
    MEANS | st.integers(0, 10**9),
    MEANS | st.integers(0, 10**18),
    LEVELS | st.integers(4, 25).map(lambda power: 1 - Fraction(1, 10**power)),
    st.sampled_from([("fc", True), ("fc", False), ("upper", False), ("central", False)]),
)
def test_coverage_is_never_below_the_level(mu, b, cl, how):
    got = fcexact.coverage(mu, b, cl, method=how[0], monotone=how[1], digits=50)
    assert cl <= exactly(got) <= 1


def flip_flop(n, b, cl, digits):
    tail = 1 - sum(bare.poisson(k, Fraction(0), b) for k in range(n))
    is_excess = tail <= math.erfc(3 / math.sqrt(2)) / 2
    return (variants.central if is_excess else variants.upper)(n, b, cl, digits=digits)


@pytest.mark.parametrize(
    ("method", "interval", "more"),
    [
        ("upper", variants.upper, {}),
        ("central", variants.central, {}),
        ("flip-flop", flip_flop, {}),
        ("giunti", variants.giunti, {}),
        ("roe-woodroofe", variants.roe_woodroofe, {}),
        ("uncertain-background", variants.uncertain_background, {"sigma": 1}),
    ],
)
def test_the_coverage_of_other_methods(method, interval, more):
    cl, is_small = Fraction("0.9"), not DEEP and method in ("roe-woodroofe", "uncertain-background")
    b, top, counts = (Fraction(1), 1, 16) if is_small else (Fraction(3), 5, 32)
    results = [interval(n, b, cl, digits=12, **more) for n in range(counts)]
    ends = {exactly(end) for result in results if not result.is_empty for end in result}
    signals = [end + side for end in sorted(ends) if 0 < end < top for side in (-1e-9, 1e-9)]
    signals = [Fraction(mu) for mu in (0, *signals, top)]
    sums = [sum(bare.poisson(n, mu, b) for n, x in enumerate(results) if mu in x) for mu in signals]
    for mu, expected in list(zip(signals, sums, strict=True))[::5]:
        got = fcexact.coverage(mu, b, cl, method=method, digits=9, **more)
        assert abs(exactly(got) - expected) < 1e-8
    least = fcexact.lowest_coverage(b, cl, mu_max=top, method=method, digits=9, **more)
    assert abs(exactly(least.coverage) - min(sums)) < 1e-8


@effort(8)
@given(MEANS, LEVELS, MEANS, MEANS, st.booleans())
def test_the_lowest_coverage_is_approached_and_never_passed(b, cl, one, other, monotone):
    low, high = sorted((one, other))
    mu, least = map(
        exactly, fcexact.lowest_coverage(b, cl, mu_min=low, mu_max=high, monotone=monotone)
    )

    def at(signal):
        return exactly(fcexact.coverage(min(max(signal, low), high), b, cl, monotone=monotone))

    assert abs(min(at(mu - HAIR), at(mu + HAIR)) - least) < 10 * HAIR
    assert cl - HAIR < least < min(at(low + (high - low) * step / 20) for step in range(21)) + HAIR


@pytest.mark.parametrize(("b", "cl", "name"), [("3", "0.9", "upper"), ("0.02", "0.3", "raw_upper")])
def test_a_sensitivity_is_the_mean_of_limits_that_arb_proves(b, cl, name):
    limits = (Fraction(proved_texts(experiment(str(n), b, cl))[name]) for n in range(48))
    expected = sum(bare.poisson(n, Fraction(0), Fraction(b)) * x for n, x in enumerate(limits))
    got = exactly(fcexact.sensitivity(b, cl, monotone=name == "upper"))
    assert abs(got - expected) < expected / 10**29


@effort(10)
@given(MEANS | st.fractions(0, 300, max_denominator=10))
def test_expected_limits_are_those_at_the_bare_quantiles(b):
    shares = list(itertools.accumulate(bare.poisson(n, Fraction(0), b) for n in range(400)))
    wanted = [math.erfc(-z / math.sqrt(2)) / 2 for z in (0, -1, 1, -2, 2)]
    counts = [sum(share < level for share in shares) for level in wanted]
    result = fcexact.expected_limits(b)
    limits = [result.median, *result.one_sigma, *result.two_sigma]
    assert limits == [fcexact.interval(n, b).upper for n in counts]


def test_expected_limits_far_beyond_float64_are_the_gaussian_ones():
    result = fcexact.expected_limits("1e200")
    limits = [result.median, *result.one_sigma, *result.two_sigma]
    for x, limit in zip((0, -1, 1, -2, 2), limits, strict=True):
        assert abs(exactly(limit) / 10**100 - exactly(variants.gaussian(x).upper)) < 10 * HAIR
