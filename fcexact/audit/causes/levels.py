"""Answers that are right for a confidence level other than the one asked for."""

import collections
import statistics
from collections.abc import Iterator
from fractions import Fraction

from fcexact.audit import reference
from fcexact.audit.answers import Case, Cause, Why
from fcexact.audit.causes.fits import PATTERN, Fit
from fcexact.audit.judging import Judgement, Trial
from fcexact.audit.tolerance import largest_error
from fcexact.constructions import FC
from fcexact.exact.calls import p_value
from fcexact.inputs import Level
from fcexact.results import exactly, input_text

_USUAL = tuple(map(Fraction, ["0.9", "0.95", "0.6827", "0.99", "0.68", "0.9545", "0.9973", "0.8"]))
_SAMPLE = 7  # Failures on which a level is tried, before it is tried on all.


def fits(judgement: Judgement, failures: dict[int, Trial]) -> dict[int, Fit]:
    """The failures that another level explains, with enough others to rule out chance."""
    asked = collections.Counter(trial.answer.case.cl for trial in judgement.trials)
    groups: dict[Level | float, dict[int, Trial]] = collections.defaultdict(dict)
    for i, trial in failures.items():
        groups[trial.answer.case.cl][i] = trial
    found: dict[int, Fit] = {}
    for cl, group in groups.items():
        for i, fit in _fits_at_one_level(judgement, group, float(cl), asked[cl]):
            found[i] = min(found.get(i, fit), fit, key=Fit.rank)
    return found


def _fits_at_one_level(
    judgement: Judgement, failures: dict[int, Trial], cl: float, asked: int
) -> Iterator[tuple[int, Fit]]:
    """A limit on an edge is right for a whole range of levels, so a missed wedge fits some level.

    Hence a level comes after any other cause, unless it explains most of the cases asked.
    """
    sample = list(failures.values())[:: max(1, len(failures) // _SAMPLE)]
    for level in _candidates(cl, sample):
        hits = sum(_residual(judgement, trial, level) is not None for trial in sample)
        if hits < min(PATTERN, asked):
            continue
        residuals = {i: _residual(judgement, trial, level) for i, trial in failures.items()}
        explained = {i: left for i, left in residuals.items() if left is not None}
        most = 2 * len(explained) > asked
        if most or level in _USUAL:
            why = Why(Cause.OTHER_LEVEL, f"this is the answer for CL = {input_text(level)}")
            systematic = most and hits >= PATTERN
            handicap = 0 if systematic else judgement.tolerance.allowance(Fraction(0), Fraction(0))
            yield from ((i, Fit(why, x + handicap, systematic)) for i, x in explained.items())
        if most and hits == len(sample):
            return


def _candidates(cl: float, sample: list[Trial]) -> Iterator[Fraction]:
    """The usual levels; α for CL and one side for two; then the one that the limits imply."""
    yield from _USUAL
    mistaken = [1 - cl, (1 + cl) / 2, 2 * cl - 1]
    implied = [level for trial in sample if (level := _implied(trial)) is not None]
    if len(implied) >= PATTERN:
        mistaken += (round(statistics.median(implied), places) for places in (2, 3))
    levels = (round(Fraction(level), 12) for level in mistaken)
    yield from dict.fromkeys(level for level in levels if 0 < level < 1 and level not in _USUAL)


def _implied(trial: Trial) -> float | None:
    """The level at which the upper limit is just accepted."""
    (n, b, _), upper = trial.answer.case, trial.answer.upper
    if n is None or upper is None or not 0 < upper < 2 * trial.exact.monotone + 10:
        return None
    if trial.answer.method != FC:  # Only it has a p-value to ask for.
        return None
    if max(n, b) > 10**6 or upper < 0.001:  # A float could not tell how unlikely that is.
        return None
    return 1 - float(exactly(p_value(n, float(upper), Fraction(b), digits=6)))


def _residual(judgement: Judgement, trial: Trial, level: Fraction) -> Fraction | None:
    """The error at this level in the nearer convention, if it is within tolerance."""
    answer = trial.answer
    if float(level) == float(answer.case.cl):
        return None
    limits = reference.estimate(Case(answer.case.n, answer.case.b, level), answer.method)
    if limits.is_empty:
        return None
    pairs = limits.pair(True), limits.pair(False)
    right = (pair for pair in pairs if judgement.tolerance.accepts(answer, pair))
    return min((largest_error(answer, pair) for pair in right), default=None)
