"""What a subject's faults cost: the coverage of its own intervals.

Between one limit and the next the same counts cover the signal. The probability of a run of counts
is lowest at an end of such a stretch, so both ends are tried, with a few signals in between.
"""

import collections
import itertools
import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fcexact import inputs
from fcexact.audit.causes.evidence import LOWER, UPPER, Floats, as_float
from fcexact.audit.judging import Judgement, Trial
from fcexact.audit.report import Coverage, Curve
from fcexact.results import input_text

_MOST_COUNTS = 1000  # The work grows as their square, and these take under a second.
_POINTS = 9  # In each stretch.
_INSIDE = 1e-6  # The ends are tried this share of a stretch's length inside it.
_ROUNDING = 1e-9  # Of a sum in float64, with a wide margin.
_SMALLEST_RANGE = 1e-100  # Of signals. Below this a total may not fit a float.


class Cost(NamedTuple):
    """Each lowest coverage; the worst in words; and its curve, with that of the exact limits."""

    lowest: tuple[Coverage, ...] = ()
    sentence: str = ""
    curves: tuple[Curve, ...] = ()


def cost(judgements: Sequence[Judgement]) -> Cost:
    """The coverage at each background and level where every count from 0 up has an answer."""
    found = []
    for judgement in judgements:
        for trials in _belts(judgement):
            if curve := _curve(judgement, trials, is_exact=False):
                found.append((curve.lowest, judgement, trials))
    if not found:
        return Cost()
    worst, judgement, trials = max(found, key=lambda each: _shortfall(each[0]))
    curves = tuple(filter(None, (_curve(judgement, trials, which) for which in (False, True))))
    level = _percent(float(worst.cl), 1).replace(".0%", "%")
    covered = _percent(worst.coverage, float(worst.cl))
    where = f"at mu = {worst.mu:.4g}, {worst.second} = {inputs.shorten(input_text(worst.b))}"
    if _shortfall(worst) <= _ROUNDING:
        sentence = f"never less than it claims; {covered} for {level} {where}"
    else:
        sentence = f"covers {covered} {where}, where it claims {level}"
    for exact in curves[1:]:
        if _shortfall(exact.lowest) > _ROUNDING:  # Not every construction guarantees coverage.
            sentence += (
                f"; the exact limits fall to {_percent(exact.lowest.coverage, float(worst.cl))}"
            )
    return Cost(tuple(lowest for lowest, *_ in found), sentence, curves)


def _shortfall(lowest: Coverage) -> float:
    return float(lowest.cl) - lowest.coverage


def _percent(share: float, other: float) -> str:
    """With as many decimals as tell it from the other."""
    gap = 100 * max(abs(share - other), _ROUNDING)
    return f"{100 * share:.{max(1, math.ceil(-math.log10(gap)))}f}%"


def _belts(judgement: Judgement) -> Iterator[list[Trial]]:
    """The trials for the counts 0, 1, 2 and so on, as far as they go."""
    groups: dict[object, dict[int, Trial]] = collections.defaultdict(dict)
    for trial in judgement.trials:
        answer, (n, b, cl, _) = trial.answer, trial.answer.case
        has_numbers = answer.limits and not any(limit.is_nan() for limit in answer.limits)
        is_answered = has_numbers or (answer.is_empty and trial.exact.is_empty)
        # An off count varies too, so the intervals at one of them do not settle the coverage.
        if n is not None and is_answered and answer.method.truth is answer.method.second:
            groups[answer.method, b, cl].setdefault(n, trial)
    for by_count in groups.values():
        if counts := list(itertools.takewhile(by_count.__contains__, range(_MOST_COUNTS))):
            yield [by_count[n] for n in counts]


def _curve(judgement: Judgement, trials: Sequence[Trial], is_exact: bool) -> Curve | None:
    """The coverage from a signal of 0 to the highest that no later count can cover."""
    last, answer = len(trials) - 1, trials[-1].answer
    method, b = answer.method, Fraction(answer.case.b)
    total = method.highest_count(b)
    # A lower limit above the best fit is a gross fault, which tells nothing of later counts.
    is_absurd = (
        answer.lower and not answer.is_empty and not 0 < answer.lower <= method.best_fit(last, b)
    )
    mu_max = _limits(judgement, trials[-1], is_exact or bool(is_absurd))[0]
    if last == total and method.highest_signal:
        mu_max = float(method.highest_signal)
    if not mu_max > _SMALLEST_RANGE:
        return None
    limits = np.array([_limits(judgement, trial, is_exact) for trial in trials])
    edges = np.unique([0, *limits[(limits > 0) & (limits < mu_max)], mu_max])
    shares = np.linspace(_INSIDE, 1 - _INSIDE, _POINTS)
    signals = (edges[:-1, None] + np.diff(edges)[:, None] * shares).ravel()
    sums = []
    for part in np.array_split(signals[:, None], 1 + last // 50):  # To bound the memory.
        covers = (limits[:, 0] <= part) & (part <= limits[:, 1])
        sums.append((_law(last, part, b, total) * covers).sum(axis=1))
    covered = np.minimum(np.concatenate(sums), 1)
    at = np.argmin(covered)
    numbers = mu_max, float(signals[at]), float(covered[at])
    lowest = Coverage(answer.case.b, answer.case.cl, *numbers, method.second.name)
    return Curve(lowest, tuple(signals.tolist()), tuple(covered.tolist()))


def _limits(judgement: Judgement, trial: Trial, is_exact: bool) -> tuple[float, float]:
    """Moved outwards by the tolerance. The exact limit stands in for one that was not given."""
    if trial.exact.is_empty if is_exact else trial.answer.is_empty:
        return math.nan, math.nan
    tolerance = judgement.allowed(trial)

    def moved(given: Decimal | None, exact: Fraction, side: int) -> float:
        if given is not None and given.is_infinite() and not is_exact:
            return float(given)
        limit = exact if given is None or is_exact else Fraction(given)
        return as_float(limit + side * tolerance.allowance(limit, exact))

    lower, upper = judgement.expected(trial)
    return moved(trial.answer.lower, lower, LOWER), moved(trial.answer.upper, upper, UPPER)


def _law(last: int, signals: Floats, b: Fraction, total: int | None) -> Floats:
    """The probabilities of the counts up to the last, in a row for each signal."""
    counts = np.arange(last + 1)
    if total is None:
        means = signals + as_float(b)
        logs = counts * np.log(means) - means
    else:
        with np.errstate(divide="ignore", invalid="ignore"):  # A signal may round to 1.
            logs = counts * np.log(signals) + np.nan_to_num(
                (float(total) - counts) * np.log1p(-signals)
            )
        logs += np.cumsum([0, *(math.log(total - k) for k in range(last))])
    return np.asarray(np.exp(logs - [math.lgamma(k + 1) for k in counts]))
