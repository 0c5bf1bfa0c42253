"""Marks of a subject that has left its range: sentinel values, and limits that stop moving."""

import collections
import re
from decimal import Decimal
from fractions import Fraction

from fcexact import inputs, notation
from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes.fits import PATTERN, Fit
from fcexact.audit.judging import Judgement, Trial

_NINES = re.compile(r"9{2,}(\.[09]*)?")
_SMALLEST_CAP = 10
_ABSURD = 10**6  # Times the exact limit.


def fits(judgement: Judgement, failures: dict[int, Trial]) -> dict[int, Fit]:
    """The failures that look like a sentinel or a cap."""
    uppers = (trial.answer.upper for trial in judgement.trials)
    highest = max((x for x in uppers if x is not None and x.is_finite()), default=None)
    repeats = _repeats(judgement, failures)
    found = {}
    for i, trial in failures.items():
        upper = trial.answer.upper
        if why := _sentinel(judgement, trial):
            found[i] = Fit(why, Fraction(0), systematic=upper != 0 or upper in repeats)
            continue
        suspect = upper in repeats or upper == highest
        if suspect and (fit := _cap(judgement, trial, upper in repeats)):
            found[i] = fit
    return found


def _sentinel(judgement: Judgement, trial: Trial) -> Why | None:
    ends = zip(("lower", "upper"), trial.answer[1:3], judgement.expected(trial), strict=True)
    for name, got, exact in ends:
        if not isinstance(got, Decimal) or judgement.tolerance.allows(got, exact):
            continue
        too_large = (_NINES.fullmatch(str(got)) and got > 2 * exact) or got > _ABSURD * (exact + 1)
        if got < 0 or too_large or (got == 0 and name == "upper"):
            value = inputs.shorten(notation.verbatim(Fraction(got)))
            return Why(Cause.SENTINEL, f"the {name} limit is {value}")
    return None


def _repeats(judgement: Judgement, failures: dict[int, Trial]) -> set[Decimal]:
    """Wrong upper limits that stay the same, at one level, while the exact one moves far."""
    wanted = collections.defaultdict(set)
    for trial in failures.values():
        wanted[trial.answer.upper, trial.answer.case.cl].add(judgement.expected(trial)[1])
    return {
        upper
        for (upper, _), limits in wanted.items()
        if upper is not None
        and len(limits) >= PATTERN
        and max(limits) > min(limits) * Fraction(11, 10)
    }


def _cap(judgement: Judgement, trial: Trial, repeated: bool) -> Fit | None:
    """Without repeats, a cap is a round number that the subject never exceeds."""
    upper, exact = trial.answer.upper, judgement.expected(trial)[1]
    if upper is None or judgement.tolerance.allows(upper, exact):
        return None
    why = Why(Cause.CAPPED, f"the upper limit stops at {inputs.shorten(str(upper))}")
    rounded = Fraction(notation.rounded(Fraction(upper), 2))
    is_round = upper >= _SMALLEST_CAP and judgement.tolerance.allows(upper, rounded)
    if is_round and upper < exact:
        return Fit(why, abs(rounded - Fraction(upper)), systematic=repeated)
    # A repeat can be chance, so any other cause that fits comes first.
    return Fit(why, abs(exact - Fraction(upper))) if repeated else None
