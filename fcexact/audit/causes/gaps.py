"""Limits that stop at a gap, in the constructions whose accepted sets the oracle does not list."""

import bisect
from fractions import Fraction

from fcexact.audit import reference
from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes.fits import Fit
from fcexact.audit.judging import Judgement, Trial
from fcexact.exact.precision import Real, exceeds, real
from fcexact.exact.segments import Side


def fit(judgement: Judgement, trial: Trial) -> Fit | None:
    """A fit if each wrong limit is too short, and within tolerance of the inner end of a gap."""
    answer, tolerance = trial.answer, judgement.tolerance
    sides = reference.sides(answer)
    if sides is None:
        return None
    missed, slack = [], Fraction(0)
    given = answer.lower, answer.upper
    ends = zip(("lower", "upper"), given, judgement.expected(trial), sides, strict=True)
    for name, got, exact, side in ends:
        if got is None or tolerance.allows(got, exact):
            continue
        signal = Fraction(got)
        slack = tolerance.allowance(signal, exact)
        if side is None or (exact - signal) * side.step < 0 or not _leaves(side, signal, slack):
            return None
        missed.append(name)
    detail = f"it stops at a gap in the accepted signals, at the {' and '.join(missed)} end"
    return Fit(Why(Cause.MISSED_WEDGE, detail), slack / 2)


def _leaves(side: Side, signal: Fraction, slack: Fraction) -> bool:
    """Whether, going outwards across signal ± slack, accepted signals give way to rejected ones."""
    if signal <= 0:
        return False
    low, high = max(signal - slack, signal / 2), signal + slack
    inner, outer = map(real, (low, high)[:: side.step])

    def is_beyond(rival: int, point: Real) -> bool:
        return exceeds(side.edge(rival), point, side.size) == (side.step > 0)

    rivals = range(side.first, side.last + side.step, side.step)
    rival = side.first + side.step * bisect.bisect(rivals, False, key=lambda j: is_beyond(j, inner))
    if not side.accepts(rival, inner):
        return False
    while not is_beyond(rival, outer):
        edge, rival = side.edge(rival), rival + side.step
        if not side.accepts(rival, edge):  # The p-value drops at an edge.
            return True
    return not side.accepts(rival, outer)
