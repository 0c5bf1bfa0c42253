"""What must hold for every rule on every model."""

import math
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcexact
from fcexact.constructions import PAIRS
from fcexact.inputs import NO_B
from fcexact.results import exactly
from validation.profiles import DEEP, effort

F = Fraction
DIGITS = 8
HAIR = F(1, 10**5)
EACH = pytest.mark.parametrize("pair", PAIRS, ids=lambda x: f"{x.name}-{x.model.__name__}")


def hundredths(low, high):
    return st.integers(low, high).map(lambda k: F(k, 100))


# The quick profile keeps the means small, as each sum below needs every likely count's interval.
INPUTS = {
    "b": hundredths(1, 600 if DEEP else 40),
    "total": st.integers(1, 25),
    "off": st.integers(0, 8),
    "tau": hundredths(50, 300),
    "b_sigma": hundredths(5, 80),
    "efficiency_sigma": hundredths(2, 20),
}
LEVELS = st.lists(hundredths(55, 97), min_size=2, max_size=2, unique=True).map(sorted)


def measurement(data, pair, second):
    names = second.name, *(parameter.name for parameter in pair.parameters)
    return {"method": pair.name} | {name: data.draw(INPUTS[name], name) for name in names}


def poisson(mean):
    """The probabilities of all counts but those beyond the mean with under 1e-6."""
    chances = [math.exp(-mean)]
    while len(chances) <= mean or chances[-1] > 1e-6:
        chances.append(chances[-1] * float(mean) / len(chances))
    return chances


@EACH
@effort(3)
@given(data=st.data(), n=st.integers(0, 12), levels=LEVELS)
def test_limits_and_p_values(pair, data, n, levels):
    case = measurement(data, pair, pair.second)
    if n > case.get("total", n):
        for call in (fcexact.interval, lambda n, **case: fcexact.p_value(n, 0.5, **case)):
            with pytest.raises(fcexact.InputError, match="more than the total"):
                call(n, **case)
        n = case["total"]
    top = 1 if "total" in case else math.inf
    inner, outer = (fcexact.interval(n, cl=cl, digits=DIGITS, **case) for cl in levels)
    assert inner.is_empty or outer.lower <= inner.lower <= inner.upper <= outer.upper

    def is_accepted(mu):
        return exactly(fcexact.p_value(n, mu, digits=DIGITS, **case)) > 1 - levels[1]

    if outer.is_empty:
        assert not is_accepted(HAIR)
        return
    lower, upper = exactly(outer.lower), exactly(outer.raw_upper)
    assert 0 <= lower < upper <= top
    step = (upper - lower) * HAIR
    assert is_accepted(lower + step)
    assert is_accepted(upper - step)
    assert not any(is_accepted(mu) for mu in (lower - step, upper + step) if 0 <= mu <= top)


@EACH
@effort(2)
@given(data=st.data(), mu=hundredths(1, 99), cl=hundredths(60, 95))
def test_coverage_and_expected_bands_are_direct_sums(pair, data, mu, cl):
    case = measurement(data, pair, pair.truth)
    if "total" in case:
        total = case["total"]
        chances = [math.comb(total, n) * mu**n * (1 - mu) ** (total - n) for n in range(total + 1)]
    else:
        mu *= 4 if DEEP else 1
        chances = poisson(mu + case["b"])
    seconds = [({}, 1)]
    if "tau" in case:
        offs = enumerate(poisson(case["b"] * case["tau"]))
        seconds = [({"b": NO_B, "off": off}, chance) for off, chance in offs]
    outcomes = [
        (fcexact.interval(n, cl=cl, digits=DIGITS, **case | second), own * other)
        for n, own in enumerate(chances)
        for second, other in seconds
        if own * other > 1e-6
    ]
    got = exactly(fcexact.coverage(mu, cl=cl, digits=4, **case))
    assert got == pytest.approx(sum(chance for x, chance in outcomes if mu in x), abs=1e-4)
    if pair.rule.covers and not pair.parameters:
        assert got >= cl
    if pair.second.name == "b":
        check_bands([result for result, _ in outcomes], cl, case)


def check_bands(results, cl, case):
    if results[0].is_empty:
        return
    ranked = sorted(zip((x.upper for x in results), poisson(case["b"]), strict=False))
    bands = fcexact.expected_limits(cl=cl, digits=DIGITS, **case)
    got = bands.two_sigma[0], bands.one_sigma[0], bands.median, bands.one_sigma[1]
    for z, limit in zip(range(-2, 3), (*got, bands.two_sigma[1]), strict=True):
        below = sum(chance for upper, chance in ranked if upper < limit)
        at_most = sum(chance for upper, chance in ranked if upper <= limit)
        assert below < math.erfc(-z / math.sqrt(2)) / 2 <= at_most


def test_the_docs_say_which_pairs_cover():
    page = (Path(__file__).parents[2] / "docs" / "variants.md").read_text(encoding="utf-8")
    rows = [line.split("|") for line in page.splitlines() if line.startswith("| `")]
    said = {row[1].strip(" `") for row in rows if row[-2].strip() == "Yes"}
    covering = {pair.name for pair in PAIRS if pair.rule.covers and not pair.parameters}
    assert said == covering - {"binomial"}  # The page lists it as fc.
