"""Belts and coverage curves over a window of the signal, at any size."""

import itertools
import math
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcexact
from fcexact.constructions import Construction, choose
from fcexact.models.known_background import KnownBackground
from fcexact.results import exactly
from fcexact.rules.ordering.feldman_cousins import FeldmanCousins
from fcexact.studies import coverages
from validation.profiles import DEEP, effort

MEANS = st.fractions(0, 25, max_denominator=100)
LEVELS = st.sampled_from(["0.05", "0.3", "0.6827", "0.9", "0.9973"]).map(Fraction)


def counts_at(mu, b, cl="0.9"):
    return tuple(fcexact.acceptance(mu, b, cl, digits=1))[:2]


@effort(12)
@given(MEANS, LEVELS, MEANS, MEANS)
def test_a_window_is_a_part_of_the_whole_belt(b, cl, one, other):
    low, high = sorted((one, other + Fraction(1, 1009)))
    whole = [x for x in fcexact.belt(b, cl, mu_max=high) if not low or exactly(x.end) > low]
    window = fcexact.belt(b, cl, mu_min=low, mu_max=high)
    assert window[1:] == whole[1:]
    assert tuple(window[0])[1:] == tuple(whole[0])[1:]
    assert abs(exactly(window[0].start) - low) <= low / 10**30


@pytest.mark.parametrize(
    ("b", "low", "width", "cl"),
    [
        (10**7, 3162, 10 if DEEP else 1, "0.9"),
        (10**7, 2000, 1, "3sigma"),  # Full of wedges.
        (10**7, 0, Fraction(1, 100), "0.3"),  # Ten million counts are accepted at zero alone.
        (10**18, 10**9, 10 if DEEP else 1, "0.9"),
        (10**400, 10**200, 10 if DEEP else Fraction(1, 2), "0.9"),
    ],
    ids=["1e7", "wedges", "from zero", "1e18", "1e400"],
)
def test_a_window_agrees_with_acceptance_on_both_sides_of_each_end(b, low, width, cl):
    stretches = fcexact.belt(b, cl, mu_min=low, mu_max=low + width)
    assert (exactly(stretches[0].start), float(exactly(stretches[-1].end) - low)) == (
        low,
        float(width),
    )
    for before, after in itertools.pairwise(stretches):
        assert before.end == after.start
        assert (before.n1, before.n2) != (after.n1, after.n2)
    for stretch in stretches if DEEP else stretches[:: max(len(stretches) // 3, 1)]:
        start, end = map(Fraction, stretch.texts())
        hair = end / 10 ** (stretch.digits - 1)
        assert start + 2 * hair < end or not end
        inside = start + hair, end - hair, (start + end) / 2
        for mu in inside[: 2 + DEEP] if end else (0,):
            assert counts_at(mu, b, cl) == (stretch.n1, stretch.n2)


def test_digits_are_added_only_to_tell_ends_apart():
    window = {"mu_min": 3000, "mu_max": 3003}
    assert {x.digits for x in fcexact.belt(10**7, **window, digits=8)} == {8}
    assert all(len({*x.texts()}) == 2 for x in fcexact.belt(10**7, **window, digits=1))
    assert {x.digits for x in fcexact.belt(7, mu_max=9, digits=1)} == {1}


def test_wedges_that_start_within_1e_minus_300_of_each_other():
    """As n2 comes in, so do many counts whose own probability is next to nothing."""
    b, low, high = 10**6, Fraction("20.827"), Fraction("20.829")
    stretches = fcexact.belt(b, mu_min=low, mu_max=high)
    steps = [after.n1 - before.n1 for before, after in itertools.pairwise(stretches)]
    assert steps.count(-1) > 10
    assert set(steps) <= {-1, 0, 1}
    assert steps[steps.index(-1) + steps.count(-1)] == 0  # The lowest is last, and then comes n2.
    for mu, stretch in ((low, stretches[0]), (high, stretches[-1])):
        assert (stretch.n1, stretch.n2) == counts_at(mu, b)


def test_a_window_among_counts_that_all_have_wedges_visits_none_of_them():
    low = Fraction(3, 2)
    (stretch,) = fcexact.belt(10**18, mu_min=low, mu_max=low + Fraction(1, 10**25))
    assert (stretch.n1, stretch.n2) == counts_at(low, 10**18)


@pytest.mark.parametrize(
    ("root", "method"),
    [(3162, "fc"), (10**9, "fc"), (10**9, "central"), (10**9, "cls"), (3162, "upper")],
)
def test_the_lowest_coverage_in_a_window(root, method):
    width = 10 if DEEP else 2

    def at(signal):
        signal = min(max(signal, root), root + width)
        return exactly(fcexact.coverage(signal, root**2, method=method, digits=25))

    result = fcexact.lowest_coverage(root**2, mu_min=root, mu_max=root + width, method=method)
    (mu, least), hair = map(exactly, result), Fraction(1, 10**18)
    assert abs(min(at(mu - hair), at(mu + hair)) - least) < hair
    assert (
        least
        < min(at(root + Fraction(width * step, 7)) for step in range(0, 8, 1 if DEEP else 3)) + hair
    )


def test_the_lowest_coverage_beyond_double_range_is_the_gaussian_one():
    """At one sigma, CLs excludes below the x with Φ(x − 1) = Φ(x)/10, and covers the rest."""
    window = {"mu_min": 10**200, "mu_max": 10**200 + (10 if DEEP else 2)}
    with mpmath.workdps(50):
        x = mpmath.findroot(lambda x: mpmath.ncdf(x - 1) / mpmath.ncdf(x) - mpmath.mpf("0.1"), -1.4)
        got = fcexact.lowest_coverage(10**400, method="cls", **window).coverage
        assert abs(got - mpmath.ncdf(1 - x)) < 1e-30


@pytest.mark.parametrize(
    "cl",
    [
        Fraction(0.9),
        Fraction(7, 8) + Fraction(1, 2**54),  # Between two floats.
        Fraction(7, 8) + Fraction(1, 2**66),  # Between two results.
        Fraction("0.8765432109876545"),  # Between two that mpmath prints.
    ],
)
def test_a_minimum_that_is_exactly_a_level_on_a_boundary(cl):
    result = fcexact.lowest_coverage(3, cl, mu_max=1, digits=11)
    assert float(result.coverage) == float(cl)
    assert abs(exactly(result.coverage) - cl) < 1e-18
    if cl == 0.9:
        assert repr(result) == "LowestCoverage(mu=0.15189802979, coverage=0.90000000000)"


def test_roe_and_woodroofe_with_next_to_no_background():
    """Their edges are within 1e-30000 of each other, and their limits are those for b = 0."""
    window = {"mu_min": 40 if DEEP else 10, "mu_max": 42 if DEEP else 11, "digits": 4}
    got = fcexact.lowest_coverage("1e-1000", method="roe-woodroofe", **window)
    assert got == fcexact.lowest_coverage(0, **window)


@pytest.mark.parametrize(("total", "cl"), [(1, "0.9"), (2, "0.75"), (5, "0.3"), (16, "0.9")])
def test_the_lowest_coverage_of_an_efficiency(total, cl):
    results = [fcexact.interval(n, cl=cl, total=total) for n in range(total + 1)]
    ends = [tuple(map(exactly, result)) for result in results]
    low, high, hair = Fraction(1, 4), Fraction(1, 2), Fraction(1, 10**20)
    near = {low, high, *(end + side for pair in ends for end in pair for side in (-hair, hair))}
    least = min(
        sum(
            math.comb(total, n) * p**n * (1 - p) ** (total - n)
            for n, (lower, upper) in enumerate(ends)
            if lower - hair / 9 <= p <= upper + hair / 9
        )
        for p in near
        if low <= p <= high
    )
    got = fcexact.lowest_coverage(cl=cl, total=total, mu_min=low, mu_max=high)
    assert abs(exactly(got.coverage) - least) < 100 * hair


class Unproved(FeldmanCousins):
    limits_rise = False


def test_counts_left_out_of_a_curve_are_taken_in_until_they_cannot_matter(monkeypatch):
    monkeypatch.setattr(coverages, "_depth", lambda digits: 3)
    low = Fraction(4)
    got, expected = (
        coverages.lowest(coverages.Setting(kind, Fraction(3), Fraction("0.9")), low, low + 2, 30)
        for kind in (Construction(*Unproved().on(KnownBackground)), choose("fc", False))
    )
    assert got == expected


def test_counts_that_cover_but_are_not_consecutive_are_refused():
    class Gapped(Unproved):
        def limits(self, model, n, cl):
            return None if n == 7 else super().limits(model, n, cl)

    gapped = Construction(*Gapped().on(KnownBackground))
    setting = coverages.Setting(gapped, Fraction(3), Fraction("0.9"))
    with pytest.raises(fcexact.PrecisionError, match="not consecutive"):
        coverages.lowest(setting, Fraction(4), Fraction(5), 4)
