"""Trials as findings: the exact limits rounded to be read beside the subject's."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from operator import gt, lt

from fcexact import notation
from fcexact.audit import reference
from fcexact.audit.answers import Why
from fcexact.audit.judging import Judgement, Trial
from fcexact.audit.report import Finding
from fcexact.audit.tolerance import Tolerance, decades, errors


def finding(judgement: Judgement, trial: Trial, why: Why | tuple[str, str]) -> Finding:
    """The finding for one trial."""
    answer, (lower, upper) = trial.answer, judgement.expected(trial)
    allowed = judgement.allowed(trial)
    shortens = not trial.exact.is_empty and any(
        got is not None and not got.is_nan() and inside(got, x) and not allowed.allows(got, x)
        for got, x, inside in ((answer.lower, lower, gt), (answer.upper, upper, lt))
    )
    digits = _digits(trial, upper, allowed)
    expected = notation.rounded(lower, digits), notation.rounded(upper, digits)
    if trial.exact.is_empty:
        expected = Decimal("NaN"), Decimal("NaN")
    n, b, cl, mu = answer.case
    rest = str(why[0]), why[1], shortens, answer.place, answer.method.second.name, mu
    if answer.case.is_sensitivity:
        return Finding(n, b, cl, answer.upper, expected[1], *rest)
    ends = None if answer.trouble else (answer.lower, answer.upper)
    return Finding(n, b, cl, ends, expected, *rest)


def misrounded(judgement: Judgement) -> Iterator[Finding]:
    """A finding for each end of a table that passes but is not the nearest printable number.

    There are none if the table is less accurate than it is printed, as rounding is then moot.
    """
    if not (printing := judgement.printing):
        return
    beyond_half = []
    for trial in judgement.trials:
        if trial.is_right(judgement.monotone):
            for error, exact in errors(trial.answer, judgement.expected(trial)):
                if error > (unit := printing.unit(exact)):
                    return
                beyond_half += [trial] if 2 * error > unit else []
    why = "rounding", "within tolerance, but the exact limit rounds the other way"
    yield from (finding(judgement, trial, why) for trial in beyond_half)


def _digits(trial: Trial, upper: Fraction, tolerance: Tolerance) -> int:
    """Enough to show the error well, and no more than the reference was asked for."""
    size, answer = max(Fraction(1), upper), trial.answer
    allowed = tolerance.allowance(size, size)
    is_mean = answer.case.is_sensitivity
    most = reference.SENSITIVITY_DIGITS if is_mean else reference.digits(answer) - 2
    return min(most, max(6, math.ceil(decades(size / allowed)) + 3)) if allowed else most
