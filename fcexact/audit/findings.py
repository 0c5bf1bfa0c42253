"""Trials as findings: the exact limits rounded to be read beside the subject's."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from operator import gt, lt
from typing import NamedTuple

from fcexact import notation
from fcexact.audit import reference
from fcexact.audit.answers import Case, Spot, Why
from fcexact.audit.judging import Judgement, Trial
from fcexact.audit.report import Finding
from fcexact.audit.tolerance import Tolerance, decades


class Failure(NamedTuple):
    """A finding, with the trial that it came from."""

    judgement: Judgement
    trial: Trial
    finding: Finding

    @property
    def case(self) -> Case:
        """What was asked."""
        return self.trial.answer.case


def finding(
    judgement: Judgement, trial: Trial, why: Why | tuple[str, str], at: Spot | None = None
) -> Finding:
    """The finding for one trial. It points at the first wrong number, unless told where."""
    answer, (lower, upper) = trial.answer, judgement.expected(trial)
    wrong = judgement.wrong_ends(trial)
    ends = zip(wrong, (answer.lower, answer.upper), (gt, lt), (lower, upper), strict=True)
    shortens = not trial.exact.is_empty and any(
        is_wrong and got is not None and not got.is_nan() and is_inside(got, exact)
        for is_wrong, got, is_inside, exact in ends
    )
    digits = _digits(trial, upper, judgement.allowed(trial))
    expected = notation.rounded(lower, digits), notation.rounded(upper, digits)
    if trial.exact.is_empty:
        expected = Decimal("NaN"), Decimal("NaN")
    n, b, cl, mu = answer.case
    at = at or (answer.lower_at if wrong[0] else answer.upper_at)
    spot = at or Spot(answer.file)
    rest = str(why[0]), why[1], shortens, answer.place, answer.method.second.name, mu, *spot
    if answer.case.is_sensitivity:
        return Finding(n, b, cl, answer.upper, expected[1], *rest)
    given = None if answer.trouble else (answer.lower, answer.upper)
    return Finding(n, b, cl, given, expected, *rest)


def misrounded(judgement: Judgement) -> Iterator[Finding]:
    """A finding for each end of a table that passes but is not the nearest printable number.

    There are none if the table is less accurate than it is printed, as rounding is then moot.
    """
    if not (printing := judgement.printing):
        return
    beyond_half = []
    for trial in judgement.passes:
        answer, (lower, upper) = trial.answer, judgement.expected(trial)
        ends = (answer.lower, lower, answer.lower_at), (answer.upper, upper, answer.upper_at)
        for got, exact, at in ends:
            if got is not None and got.is_finite():
                error, unit = abs(Fraction(got) - exact), printing.unit(exact)
                if error > unit:
                    return
                if 2 * error > unit:
                    beyond_half.append((trial, at))
    why = "rounding", "within tolerance, but the exact limit rounds the other way"
    yield from (finding(judgement, trial, why, at) for trial, at in beyond_half)


def _digits(trial: Trial, upper: Fraction, tolerance: Tolerance) -> int:
    """Enough to show the error well, and no more than the reference was asked for."""
    size, answer = max(Fraction(1), upper), trial.answer
    allowed = tolerance.allowance(size, size)
    is_mean = answer.case.is_sensitivity
    most = reference.SENSITIVITY_DIGITS if is_mean else reference.digits(answer) - 2
    return min(most, max(6, math.ceil(decades(size / allowed)) + 3)) if allowed else most
