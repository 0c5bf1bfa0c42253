"""Limits that stop at a gap in the accepted set."""

import math
from collections.abc import Iterator
from fractions import Fraction

from fcexact.audit import reference
from fcexact.audit.answers import Case, Cause, Why
from fcexact.audit.causes.fits import Fit
from fcexact.audit.judging import Judgement, Trial
from fcexact.fast import averages, limits, tails
from fcexact.fast.calls import float_level
from fcexact.fast.ordering import crossing
from fcexact.fast.probability import probability


def fit(judgement: Judgement, trial: Trial) -> Fit | None:
    """A fit if each wrong limit is the inner end of a gap."""
    answer, allows = trial.answer, judgement.tolerance.allows
    if answer.case.n is None:
        return _in_a_sensitivity(judgement, trial)
    lower, upper = judgement.expected(trial)
    starts, ends = zip(*reference.pieces(answer.case.n, answer.case), strict=True)
    missed, left = [], Fraction(0)
    for name, got, exact, gaps in (
        ("lower", answer.lower, lower, starts[1:]),
        ("upper", answer.upper, upper, ends[:-1]),
    ):
        if got is not None and not allows(got, exact):
            residuals = [abs(Fraction(got) - gap) for gap in gaps if allows(got, gap)]
            if not residuals:
                return None
            missed.append(name)
            left = max(left, min(residuals))
    detail = f"it stops at a gap in the accepted signals, at the {' and '.join(missed)} end"
    return Fit(Why(Cause.MISSED_WEDGE, detail), left)


def _in_a_sensitivity(judgement: Judgement, trial: Trial) -> Fit | None:
    """A fit if the mean is below the raw one, and no lower than if every wedge were missed."""
    got = trial.answer.upper
    if got is None or got > trial.exact.raw or trial.right_if_raw:
        return None
    lowest = trial.exact.raw
    for loss in _losses(trial.answer.case):
        lowest -= Fraction(loss)
        if got >= lowest or judgement.tolerance.allows(got, lowest):
            detail = "it lies between the exact mean and that of limits that stop at the first gap"
            return Fit(Why(Cause.MISSED_WEDGE, detail), Fraction(0))
    return None


def _losses(case: Case) -> Iterator[float]:
    """What the mean loses if each count's wedges are missed, those below b first."""
    b, (_, cl, alpha) = float(case.b), float_level(case.cl)
    first, last = averages.likely_counts(b)
    for n in sorted(range(first, last + 1), key=lambda n: (n > b, abs(n - b))):
        yield probability(n, 0.0, b) * _beyond_first_gap(n, b, cl, alpha)


def _beyond_first_gap(n: int, b: float, cl: float, alpha: float) -> float:
    """From the first gap above the best fit to the raw limit; see `fcexact.exact.pieces`."""
    last = limits.last_rival(n, 1, b, cl, alpha)
    gap = raw = limits.limit(n, last, 1, b, cl, alpha)
    for rival in range(last, max(n + 1, int(b)), -1):
        inner, outer = crossing(n, rival - 1, b), crossing(n, rival, b)
        if tails.at_most(n, outer, b) + tails.at_least(rival, inner, b) > alpha:
            break
        dip = math.exp((math.lgamma(rival) - math.lgamma(n + 1)) / (rival - n - 1)) - b
        dip = min(max(dip, inner), outer)
        if not tails.accepts(n, rival, inner, b, cl, alpha):
            gap = inner
        elif not tails.accepts(n, rival, dip, b, cl, alpha):
            gap = limits.boundary(n, rival, inner, dip, b, cl, alpha, limits.ROOT_TOLERANCE)
    return raw - gap
