"""Significances and discoveries: every printed digit against the definition, in Arb."""

import csv
import functools
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from flint import arb, ctx
from hypothesis import example, given
from hypothesis import strategies as st

import fcexact
from validation.profiles import effort, thinned
from validation.references.enclosures import tail
from validation.references.variants import laws
from validation.references.variants.laws import number

F = Fraction
DIGITS = st.sampled_from([30, 30, 1, 4, 60])
SIZES = st.builds(lambda m, e: m * F(10) ** e, st.integers(1, 999), st.integers(-5, -1))
LARGE = st.builds(lambda m, e: F(m * 10**e, 7), st.integers(1, 99), st.integers(2, 16))
SIGMAS = st.sampled_from([F(0), F(1, 10), F(3), F(5), F(12)])
POWERS = st.sampled_from([F(1, 2), F(9, 10), F(1, 100), F(1, 10**9), 1 - F(1, 10**12)])


@pytest.fixture(autouse=True, scope="module")
def precision():
    with ctx.workprec(1000):
        yield


def rows(name):
    text = (Path(__file__).parents[1] / "data" / f"{name}.csv").read_text()
    return [(name, row) for row in csv.DictReader(text.splitlines())]


@pytest.mark.parametrize(("name", "row"), rows("significance") + rows("discovery"))
def test_check_values(name, row):
    results = row.keys() & {"p_value", "z", "count", "signal"}
    given = {key: text for key, text in row.items() if text and key not in results}
    record = getattr(fcexact, name)(**given, digits=32).as_dict()
    for key in results:
        assert Decimal(record[key]) == Decimal(row[key])


def above(z):
    """The normal tail. Arb's erfc gives up far out, where Gordon's bounds are close enough."""
    if z < 10**15:
        return laws.above(z)
    density = (-z * z / 2).exp() / (2 * arb.pi()).sqrt()
    return (density / z).union(density * z / (1 + z * z))


def ends(text):
    """The two numbers between which everything prints like this. The exponent has any size."""
    figures, _, power = text.partition("e")
    half = F(1, 2 * 10 ** len(figures.partition(".")[2]))
    return [number(F(figures) + x) * arb(10) ** int(power or 0) for x in (-half, half)]


def confirm(result, fewer, p_value):
    """From the probabilities of fewer than n counts, and of at least n."""
    record = result.as_dict()
    low, high = ends(record["p_value"])
    assert low < p_value < high
    low, high = ends(record["z"])
    if p_value < 0.5:
        assert above(high) < p_value < above(low)
    else:
        assert above(-low) < fewer < above(-high)


def known(b):
    return lambda n, mu, side: tail(n - 1, mu + number(b), side, 250)


def averaged(b, sigma):
    law = laws.uncertain_background(b, sigma)

    def probability(n, mu, side):
        fewer = sum(law.probability(k, mu) for k in range(n))
        return fewer if side > 0 else 1 - fewer

    return probability


def confirm_count(result, law):
    confirm(result, law(result.n, arb(0), 1), law(result.n, arb(0), -1))


@effort(40)
@given(st.integers(1, 60), SIZES, DIGITS)
def test_a_small_background(n, b, digits):
    confirm_count(fcexact.significance(n, b, digits=digits), known(b))


@thinned(80)
@given(LARGE, st.floats(-15, 15), DIGITS)
def test_a_large_background(b, z, digits):
    n = max(1, math.floor(b) + round(z * math.sqrt(b)))
    confirm_count(fcexact.significance(n, b, digits=digits), known(b))


@thinned(80)
@given(st.integers(1, 1000), st.integers(1, 1000), st.integers(1, 9), st.booleans())
@example(400, 400, 1, True)
@example(1000, 1000, 9, False)
def test_tails_whose_exponents_no_decimal_holds(power, gap, digit, is_excess):
    """The count and the mean are a factor of 10 or more apart, so 150 terms give the tail."""
    larger = digit * 10 ** (power - 1) + 20
    smaller = F(larger, 10**gap)
    n, b = (larger, smaller) if is_excess else (math.ceil(smaller), F(larger))
    with ctx.workprec(7 * power + 1000):
        mean, k = number(b), n if is_excess else n - 1
        term, total = (k * mean.log() - mean - arb(k + 1).lgamma()).exp(), arb(0)
        for step in range(150):
            total += term
            term *= mean / (k + step + 1) if is_excess else (k - step) / mean
        total += term * arb(0, 2)
        result = fcexact.significance(n, b)
        confirm(result, *((1 - total, total) if is_excess else (total, 1 - total)))


@thinned(40)
@given(st.integers(1, 25), SIZES | st.just(F(0)), SIZES.filter(lambda x: 0.01 < x < 10))
def test_an_uncertain_background(n, b, sigma):
    confirm_count(fcexact.significance(n, b, b_sigma=sigma), averaged(b, sigma))


@thinned(80)
@given(st.integers(1, 40) | st.integers(1, 3000), st.integers(0, 40) | st.integers(0, 9000), SIZES)
@example(30_000, 89_000, F(3))
def test_an_off_count(n, off, tau):
    """Given the sum, the count is binomial. The terms are added as the definition has them."""
    total, odds = n + off, 1 / number(tau)
    terms = [(1 + odds) ** -total]
    for k in range(total):
        terms.append(terms[-1] * odds * (total - k) / (k + 1))
    result = fcexact.significance(n, off=off, tau=tau, digits=70)
    if result.z:
        confirm(result, sum(terms[:n]), sum(terms[n:]))
    else:
        assert sum(terms[n:]).contains(0.5)


def confirm_discovery(result, law):
    count, record = result.count, result.as_dict()
    threshold, at_least = above(number(result.sigmas)), functools.partial(law, side=-1)
    assert at_least(count, arb(0)) < threshold
    assert count == 1 or at_least(count - 1, arb(0)) > threshold
    low, high = ends(record["p_value"])
    assert low < at_least(count, arb(0)) < high
    if result.signal:
        low, high = ends(record["signal"])
        assert at_least(count, low) < number(result.power) < at_least(count, high)
    else:
        assert at_least(count, arb(0)) > number(result.power)


@thinned(120)
@given(SIZES | LARGE, SIGMAS, POWERS)
def test_a_discovery(b, sigmas, power):
    confirm_discovery(fcexact.discovery(b, sigmas, power=power), known(b))


@thinned(24)
@given(SIZES.filter(lambda b: b < 10), st.sampled_from([F(1, 20), F(1, 2), F(2)]), SIGMAS, POWERS)
def test_a_discovery_over_an_uncertain_background(b, sigma, sigmas, power):
    result = fcexact.discovery(b, sigmas, power=power, b_sigma=sigma)
    confirm_discovery(result, averaged(b, sigma))


def test_a_huge_background_is_gaussian():
    assert fcexact.significance(10**400 + 7 * 10**200, 10**400).as_dict()["z"] == "7." + "0" * 29
    result = fcexact.discovery("1e1000")
    assert result.count == 10**1000 + 5 * 10**500 + 5  # b + z √b + (z² + 2)/6, rounded up.
    assert result.as_dict()["signal"] == "5." + "0" * 29 + "e+500"


@pytest.mark.parametrize("key", ["p_value", "z"])
def test_a_wrong_last_digit_is_caught(monkeypatch, key):
    result = fcexact.significance(9, 3)
    record = result.as_dict()
    record[key] = record[key][:-1] + str((int(record[key][-1]) + 1) % 10)
    monkeypatch.setattr(type(result), "as_dict", lambda self: record)
    with pytest.raises(AssertionError):
        confirm_count(result, known(F(3)))
