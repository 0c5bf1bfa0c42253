"""The counts whose intervals hold a signal, and their probability, for any rule and one count."""

import functools
import math
from fractions import Fraction

from fcexact.exact.ball import Ball
from fcexact.exact.precision import size_of, zero
from fcexact.inputs import Level
from fcexact.models.base import Law, Model, Run
from fcexact.rules.base import LOWER, UPPER, Needed, Rule
from fcexact.search.quantiles import last_count
from fcexact.search.rounding import Limit


def true_law(model: Model) -> Law:
    """The law of a model that is known to have one count."""
    law = model.law()
    assert law, "two counts have no runs"
    return law


def coverage(rule: Rule[Needed], model: Needed, cl: Level, mu: Fraction) -> Limit:
    """The probability that the interval holds the true signal."""
    law, highest = true_law(model), model.highest_count()
    if not law.mean(mu):  # The count is 0.
        return Fraction(rule.holds(model, 0, cl, mu))

    def chance(runs: list[Run], bits: int) -> Ball:
        signal = Ball.of(mu, bits)
        return sum((law.chance(run, signal) for run in runs if run[0] <= run[1]), zero(bits))

    if highest is not None:
        runs = [run for run in covering(rule, model, cl, mu, (0, highest)) if run[0] <= run[1]]
        known = [law.exact_chance(run, mu) for run in runs]
        if None not in known:
            return sum(filter(None, known), Fraction(0))
        return functools.partial(chance, runs)
    most = rule.last_covering(model, cl, mu)

    def covered(bits: int) -> Ball:
        signal = Ball.of(mu, bits)
        first, last = law.likely_counts(mu, bits - size_of(law.mean(mu)))
        runs = covering(rule, model, cl, mu, (first, last if most is None else min(last, most)))
        inside = chance(runs, bits)
        if inside.is_zero() and most is not None:  # It may be that every interval skips the signal.
            return chance(covering(rule, model, cl, mu, (0, most)), bits)
        if inside.is_zero() and rule.limits_rise and first <= max(runs[0][1], 0) < last:
            return inside  # Earlier intervals are below the signal, and later ones above.
        return inside.widened(law.at_most(first - 1, signal) + law.at_least(last + 1, signal))

    return covered


def covering(rule: Rule[Needed], model: Needed, cl: Level, mu: Fraction, window: Run) -> list[Run]:
    """The counts inside a window whose intervals hold the signal.

    Where limits rise they are one run. If none holds the signal, it ends just before it starts.
    """
    if not rule.limits_rise:
        return runs_of({n for n in range(window[0], window[1] + 1) if rule.holds(model, n, cl, mu)})
    expected = math.floor(true_law(model).mean(mu))
    guess = rule.covering_guess(model, cl, mu) or (expected, expected)
    low, high = (min(max(n, window[0]), window[1]) for n in guess)
    first = last_count(lambda n: rule.margin(model, n, cl, mu, UPPER), low, *window) + 1
    return [(first, last_count(lambda n: rule.margin(model, n, cl, mu, LOWER), high, *window))]


def runs_of(counts: set[int] | frozenset[int]) -> list[Run]:
    """Counts as runs, in order."""
    firsts = sorted(n for n in counts if n - 1 not in counts)
    return list(zip(firsts, sorted(n for n in counts if n + 1 not in counts), strict=True))
