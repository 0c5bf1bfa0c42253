"""Combined channels against their bare definition in Arb, check values and identities."""

import csv
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import example, given
from hypothesis import strategies as st

import fcexact
from fcexact import notation
from fcexact.exact.ball import Ball
from fcexact.models.channels import likelihood
from fcexact.models.channels.experiment import ChannelExperiment
from fcexact.multiprecision import to_fraction
from fcexact.results import exactly, value_text
from fcexact.search.enclosure.experiment import AHEAD, BEHIND
from validation.profiles import DEEP, effort
from validation.references.channels import Channels, likely
from validation.references.variants.acceptance import confirm_digits
from validation.references.variants.laws import number

with (Path(__file__).parents[1] / "data" / "channels.csv").open() as lines:
    CHECK_VALUES = list(csv.DictReader(lines))


def numbers(*common, least=0, most):
    """Round numbers are common, as they are what gives exact ties."""
    return st.sampled_from(common).map(Fraction) | st.fractions(least, most, max_denominator=100)


SIGNALS = numbers("1", "0.5", "2", least=Fraction(1, 10), most=3)
CHANNEL = st.tuples(st.integers(0, 5), numbers("0", "0.5", "1", "2", "3", most=4), SIGNALS)
LEVELS = st.just("1sigma") | numbers(
    "0.9", "0.95", "0.5", least=Fraction(1, 100), most=Fraction(99, 100)
)
METHODS = st.sampled_from(["fc", "likelihood"])


def channels(least=2, most=2):
    """Their purities differ, so that none are merged."""
    return st.lists(CHANNEL, min_size=least, max_size=most, unique_by=lambda x: x[1] / x[2])


def parsed(ns, bs, signals):
    return list(zip(ns, *(map(Fraction, x.split()) for x in (bs, signals)), strict=True))


def combine(rows, *arguments, **keywords):
    return fcexact.combine(*zip(*rows, strict=True), *arguments, **keywords)


def reference(rows, cl):
    return Channels(*zip(*rows, strict=True), cl if str(cl).endswith("sigma") else Fraction(cl))


def printed(result):
    return [value_text(limit, result.digits) for limit in result]


def confirm(rows, cl, digits):
    result = combine(rows, cl, digits=digits)
    with ctx.workprec(300 + 7 * digits):
        reference(rows, cl).confirm(*printed(result))


@pytest.mark.parametrize("row", CHECK_VALUES, ids=lambda row: f"{row['n']} over {row['b']}")
def test_check_values(row):
    result = fcexact.combine(*(row[name].split() for name in ("n", "b", "signal")), row["cl"])
    for text, end in zip(printed(result), ("lower", "upper"), strict=True):
        assert Fraction(text) == Fraction(notation.rounded(Fraction(row[end]), 30))


@effort(3)
@given(channels(), LEVELS, st.integers(12, 30 if DEEP else 16))
def test_two_channels_by_definition(rows, cl, digits):
    confirm(rows, cl, digits)


HARD = {
    "a single accepted signal": ((1, 5), "1.5 5", "1 1", "0.5", 14),
    "the best fit alone": ((3, 0), "1 2", "1 1", "0.01", 12),
    "three channels": ((0, 0, 1), "0 0.1 0.3", "1 1 1", "0.5", 12),
    "zero alone, with ties of second order": ((3, 0), "3 6", "1 1", "0.5", 12),
    "an irrational best fit alone": ((0, 1, 1), "4 6 0", "1 1 1", "0.0001", 14),
    "a single signal, in three channels": ((1, 3, 2), "1 3 4", "1 1 1", "0.5", 14),
    "purities 1e-16 apart": ((1, 2), "0.30000000000000004 0.6", "1 2", "0.9", 25),
    "a negligible signal": ((2, 3), "1 3", "1 1e-12", "0.9", 25),
    "a best fit of 1e-16": ((1, 2), "0.9999999999999999 2", "1 1", "0.01", 12),
    "no background, and no event there": ((0, 12), "0 3", "1 1", "0.9", 30),
    "no background, at 7 sigma": ((3, 2), "0 3", "1 1", "7sigma", 15),
    "equal purities, and no signal": ((1, 2, 1), "0.5 1 0.2", "1 2 0", "0.9", 12),
    "100 digits": ((4, 2), "1 2", "1 2.5", "0.9", 100),
    "large counts": ((120, 60), "100 40", "1 2", "0.9", 15),
    "four channels": ((1, 0, 0, 1), "0.1 0.2 0.4 0.7", "1 1 1 1", "0.6827", 12),
}


@pytest.mark.parametrize("name", [*HARD][: None if DEEP else 2])
def test_hard_cases_by_definition(name):
    *lists, cl, digits = HARD[name]
    confirm(parsed(*lists), cl, digits)


if DEEP:  # Each example takes several seconds.

    @effort(1)
    @given(channels(3, 3), LEVELS)
    def test_three_channels_by_definition(rows, cl):
        confirm(rows, cl, 12)


RATIONAL = [
    ((1, 0), "1 2.25", "0.5 0.5", "0.8", "1.125", True),
    ((1, 2), "1 2.25", "0.5 0.5", "0.46", "1.125", False),
    ((0, 1, 2), "1/2 7/6 7/2", "1/3 1/3 1/3", "0.999906", "10.5", False),  # In several directions.
]


@pytest.mark.parametrize("case", RATIONAL[: None if DEEP else 2], ids=str)
def test_a_limit_can_be_rational(case):
    """(1 + t/4.5)² = 1 + t/2 at t = 9/8, which lies on a boundary at three digits."""
    *lists, cl, limit, is_accepted_inside = case
    rows, limit, step = parsed(*lists), Fraction(limit), Fraction(1, 10**20)
    assert exactly(combine(rows, cl, digits=3).upper) == limit
    with ctx.workprec(400):
        accepted = map(reference(rows, cl).accepts, (limit - step, limit, limit + step))
        assert [*accepted] == [is_accepted_inside, True, False]


def test_the_reference_finds_a_missed_signal():
    with ctx.workprec(300):
        experiment = reference(parsed(*RATIONAL[1][:3]), RATIONAL[1][3])
        with pytest.raises(AssertionError, match=r"a tie at 1\.12"):
            experiment._scan(Fraction("1.11"), Fraction("1.2"))


@effort(2)
@given(channels(2, 3), st.floats(0, 6), st.sampled_from([1e-6, 0.01, 0.3]), st.floats(0, 1))
@example(parsed((0, 0, 2), "0.5 0.5 0", "1 0.5 1"), 0, 0.01, 0)
def test_a_window_bounds_what_the_definition_gives(rows, low, width, place):
    """Its ranks, its probabilities in float64 and in balls, and their slopes."""
    model = likelihood.Channels(*zip(*rows, strict=True), 30)
    rows = [
        (n, w * c, w) for n, w, c in zip(model.counts, model.shares, model.offsets, strict=True)
    ]
    high = low + width
    t = Fraction(low) + (Fraction(high) - Fraction(low)) * Fraction(max(place, 0.001))
    window = ChannelExperiment(model, 10**6).window(low, high, 12)
    ranks = window.ranked(window.named(), low, high)
    listed = map(tuple, window.tree.counts(np.arange(len(ranks) - 1)).T.astype(int).tolist())
    claims = dict(zip(listed, ranks.tolist(), strict=False))
    with ctx.workprec(200):
        least = 1e-10 * min(float(t), 1)  # A probability's slope can be about 1/t times itself.
        seen, ahead, held, slope = reference(rows, "0.9").outcomes(t, least), arb(0), arb(0), arb(0)
        for k, (chance, outranks) in seen.items():
            assert claims.get(k) != (BEHIND if outranks else AHEAD)
            ahead += chance * (outranks and k in claims)
            if claims.get(k) == AHEAD:
                held += chance
                slope += chance * number(
                    sum(x / (c + t) for x, c in zip(k, model.offsets, strict=True)) - 1
                )
        missed = sum((x.probability for k, x in seen.items() if x.outranks), -ahead)
    assert float(missed) <= window.rest
    assert 1 - float(held) <= window.most(ranks != AHEAD, low, high) + window.rest + 1e-6
    whole = Ball.of(t + Fraction(1, 10**5), 80).widened(Ball.of(Fraction(1, 10**5), 80))
    for ball, value in zip(
        window.probability(ranks != AHEAD, whole), (1 - held, -slope), strict=True
    ):
        assert abs(float(ball) - float(value)) <= to_fraction((ball.rad, ball.exp)) + 1e-6


@effort(10)
@given(channels(2, 12), LEVELS, st.integers(1, 40), st.sampled_from([1, 10**6, 10**30]))
def test_likelihood_by_definition(rows, cl, digits, scale):
    rows, digits = [(n * scale, b * scale, s) for n, b, s in rows], digits + len(str(scale)) + 3
    result = combine(rows, cl, digits=digits, method="likelihood")
    with ctx.workprec(600 + 7 * digits):
        experiment = reference(rows, cl)
        confirm_digits(experiment.within_likelihood, *printed(result), Fraction(1, 10**60))
        fit = experiment.best_fit(experiment.observed)
        assert abs(fit - number(exactly(result.best_fit))) <= fit / 10**digits


@effort(6)
@given(CHANNEL, LEVELS, METHODS)
@example((0, Fraction(7, 2), Fraction(1)), "0.9", "fc")  # A wedge.
def test_one_channel_gives_the_raw_interval(row, cl, method):
    """With a faint second channel too, so that the two searches are set against each other."""
    n, b, _ = row
    expected = printed(fcexact.interval(n, b, cl, method=method, monotone=False, digits=8))
    assert printed(combine([(n, b, 1)], cl, method=method, digits=8)) == expected
    faint = 0, Fraction(1, 10**40), Fraction(1, 10**42)
    assert printed(combine([(n, b, 1), faint], cl, method=method, digits=8)) == expected


@effort(5)
@given(channels(2, 3), LEVELS, METHODS, st.data())
def test_what_changes_nothing(rows, cl, method, data):
    """Splitting a channel in proportion, adding one with no signal, and reordering."""
    (n, b, signal), *others = rows
    part, share = data.draw(st.integers(0, n)), Fraction(data.draw(st.integers(1, 99)), 100)
    split = [(part, b * share, signal * share), (n - part, b * (1 - share), signal * (1 - share))]
    changed = data.draw(st.permutations([*split, *others, (data.draw(st.integers(0, 9)), 2, 0)]))
    first, second = (combine(x, cl, method=method) for x in (rows, changed))
    assert (*first, first.best_fit) == (*second, second.best_fit)


@effort(4)
@given(channels(), LEVELS, METHODS, SIGNALS | st.sampled_from([Fraction(10) ** 400]))
def test_scaling_the_signals_scales_the_limits(rows, cl, method, factor):
    scaled = combine([(n, b, s * factor) for n, b, s in rows], cl, method=method)
    for before, after in zip(combine(rows, cl, method=method), scaled, strict=True):
        assert abs(exactly(after) * factor - exactly(before)) <= exactly(before) / 10**30


COVERED = [  # With how many signals are tried, an eighth apart.
    ("0.2 1", "0.5 0.5", "0.6827", 25 if DEEP else 5),
    ("1 2.25", "0.5 0.5", "0.9", 25),
    ("0 1 3", "1 1 1", "0.9", 9),
]


@pytest.mark.parametrize(("bs", "signals", "cl", "steps"), COVERED[: None if DEEP else 1])
def test_it_covers(bs, signals, cl, steps):
    """The sum starts with the likeliest outcomes, and stops once it has passed the level."""
    found, (bs, signals) = {}, ([*map(Fraction, x.split())] for x in (bs, signals))
    for mu in (Fraction(step, 8) for step in range(steps)):
        means, covered = [number(b + mu * s) for b, s in zip(bs, signals, strict=True)], arb(0)
        for k, chance in sorted(likely(means, 1e-9), key=lambda each: -float(each[1])):
            found[k] = found.get(k) or fcexact.combine(k, bs, signals, cl, digits=6)
            covered += chance * (mu in found[k])
            if covered > number(Fraction(cl)):
                break
        assert covered > number(Fraction(cl)), mu
