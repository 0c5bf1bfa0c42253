"""The harness must fail when a bug is planted. The same checks pass without it, in other files."""

import copy
import math
from fractions import Fraction

import pytest
from hypothesis import Phase, given, settings

from fcexact.exact import pieces, segments
from fcexact.fast import limits, ordering, probability, tails
from fcexact.rules.ordering import feldman_cousins
from validation.harness import definition, float64
from validation.harness import strategies as s
from validation.harness.regions import REGIONS, within_tolerance
from validation.profiles import thinned


def until_failure(examples):
    phases = Phase.explicit, Phase.generate
    return settings(thinned(examples), phases=phases, report_multiple_bugs=False)


def run(call, name):
    (region,) = (each for each in REGIONS if (each.call, each.name) == (call, name))
    region.run(until_failure(region.examples), within_tolerance)


def run_definition(check, cases):
    @until_failure(40)
    @given(cases)
    def test(case):
        n, b, cl = case
        check(n, Fraction(b), Fraction(cl))

    test()


def spoil_factorial(monkeypatch, k, factor):
    table = list(probability.FACTORIALS)
    table[k] *= factor
    monkeypatch.setattr(probability, "FACTORIALS", tuple(table))


@pytest.mark.parametrize("k", [0, 23, 101, 170])
def test_a_factorial_wrong_in_its_twelfth_digit(monkeypatch, k):
    spoil_factorial(monkeypatch, k, 1 + 1e-11)
    with pytest.raises(AssertionError, match="float64 is off"):
        run("poisson", "every table entry")


def test_a_wrong_factorial_reaches_the_limits(monkeypatch):
    """The peak for n = 0, b = 3 rests on a sum from 1, so `interval` does use the same P."""
    spoil_factorial(monkeypatch, 1, 1 + 1e-9)
    with pytest.raises(AssertionError, match="float64 is off"):
        within_tolerance(float64.interval((0, 3.0, 0.9)))


def test_the_split_moved_into_overflow(monkeypatch):
    monkeypatch.setattr(probability, "SPLIT", 235.0)
    with pytest.raises(OverflowError):
        run("poisson", "where λ^n overflows")


def test_the_product_kept_past_its_end(monkeypatch):
    monkeypatch.setattr(probability, "PRODUCT_MEAN", 740.0)
    with pytest.raises(AssertionError, match="float64 is off"):
        run("poisson", "at the product's end")


def limit_at_the_first_gap(n, step, b, cl, alpha):
    """Walks outwards, and stops in the first segment that has a rejected point."""
    rival = max(n + 1, int(b)) if step > 0 else n - 1
    while rival >= 0:
        rival += step
        inner, outer = (ordering.crossing(n, k, b) for k in (rival - step, rival))
        i, j = sorted((n, rival))
        dip = math.exp((math.lgamma(j) - math.lgamma(i + 1)) / (j - i - 1)) - b if i >= 0 else outer
        for mu in (inner, sorted((inner, dip, outer))[1], outer):
            if not tails.accepts(n, rival, mu, b, cl, alpha):
                return limits.boundary(n, rival, inner, mu, b, cl, alpha, 1e-13)
    return 0.0


@pytest.mark.parametrize("side", ["upper", "lower"])
def test_a_float64_search_that_stops_at_the_first_gap(monkeypatch, side):
    def planted(n, *rest):
        return limit_at_the_first_gap(n, *rest), limits.last_rival(n, *rest)

    monkeypatch.setattr(limits, "raw_limit", planted)
    within_tolerance(float64.interval((6, 3.0, 0.9)))  # With no gap, the planted search is right.
    with pytest.raises(AssertionError, match="float64 is off"):
        run("interval", f"{side} wedge births")


@pytest.mark.parametrize("step", [1, -1])
def test_an_oracle_search_that_stops_at_the_first_gap(monkeypatch, step):
    ends, limit = pieces.ends, segments.Side.limit

    def first_end(side):
        unspoilt = copy.copy(side)
        unspoilt.limit = lambda: limit(side)
        return ends(unspoilt)[0]

    monkeypatch.setattr(segments.Side, "limit", first_end)
    monkeypatch.setattr(pieces, "ends", lambda side: [first_end(side)])
    definition.check_accepted_set(6, Fraction(3), Fraction(9, 10))
    with pytest.raises(AssertionError, match="the definition disagrees"):
        run_definition(definition.check_accepted_set, s.exact_births(25, step))


def test_float64_without_the_monotone_correction(monkeypatch):
    monkeypatch.setattr(limits, "wedge_peak", lambda *arguments: arguments[-1])
    with pytest.raises(AssertionError, match="float64 is off"):
        run("interval", "upper wedge births")


def test_the_oracle_without_the_monotone_correction(monkeypatch):
    monkeypatch.setattr(feldman_cousins, "monotone_limit", lambda side, raw: raw)
    with pytest.raises(AssertionError, match="a larger background gives a larger limit"):
        run_definition(definition.check_monotone_limit, s.exact_births(25, +1))


def test_a_monotone_limit_too_high_in_its_fiftieth_digit(monkeypatch):
    right = feldman_cousins.monotone_limit

    def too_high(side, raw):
        limit = right(side, raw)
        return lambda bits: limit(bits) * (1 + Fraction(1, 10**50))

    monkeypatch.setattr(feldman_cousins, "monotone_limit", too_high)
    with pytest.raises(AssertionError, match="no background gives this limit"):
        run_definition(definition.check_monotone_limit, s.cases(25))


def test_float64_without_the_accurate_step(monkeypatch):
    monkeypatch.setattr(limits, "_TYPICAL_NOISE", 0.0)
    with pytest.raises(AssertionError, match="float64 is off"):
        run("interval", "flat roots")
