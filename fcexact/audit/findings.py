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
from fcexact.audit.tolerance import Printing, decades, errors

_SENSITIVITY_DIGITS = 12


def finding(judgement: Judgement, trial: Trial, why: Why | tuple[str, str]) -> Finding:
    """The finding for one trial."""
    answer, (lower, upper) = trial.answer, judgement.expected(trial)
    allows = judgement.tolerance.allows
    shortens = not trial.exact.is_empty and any(
        got is not None and not got.is_nan() and inside(got, exact) and not allows(got, exact)
        for got, exact, inside in ((answer.lower, lower, gt), (answer.upper, upper, lt))
    )
    digits = _digits(judgement, trial)
    expected = notation.rounded(lower, digits), notation.rounded(upper, digits)
    if trial.exact.is_empty:
        expected = Decimal("NaN"), Decimal("NaN")
    (n, b, cl), rest = answer.case, (str(why[0]), why[1], shortens, answer.place)
    if n is None:
        return Finding(n, b, cl, answer.upper, expected[1], *rest)
    ends = None if answer.trouble else (answer.lower, answer.upper)
    return Finding(n, b, cl, ends, expected, *rest)


def misrounded(judgement: Judgement, printing: Printing) -> Iterator[Finding]:
    """A finding for each end that passes but is not the nearest printable number.

    There are none if the table is less accurate than it is printed, as rounding is then moot.
    """
    ends = [
        (trial, error / printing.unit(exact))
        for trial in judgement.trials
        if trial.is_right(judgement.monotone)
        for error, exact in errors(trial.answer, judgement.expected(trial))
    ]
    if all(units <= 1 for _, units in ends):
        why = "rounding", "within tolerance, but the exact limit rounds the other way"
        yield from (finding(judgement, trial, why) for trial, units in ends if units > 0.5)


def _digits(judgement: Judgement, trial: Trial) -> int:
    """Enough to show the error well, and no more than the reference was asked for."""
    size = max(Fraction(1), judgement.expected(trial)[1])
    allowed = judgement.tolerance.allowance(size, size)
    most = (
        _SENSITIVITY_DIGITS if trial.answer.case.n is None else reference.digits(trial.answer) - 2
    )
    return min(most, max(6, math.ceil(decades(size / allowed)) + 3)) if allowed else most
