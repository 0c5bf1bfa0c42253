"""Whether the subject is right, but for another question.

Each alternative is tried on a few small cases, and dropped at its first misses. The subject is then
judged by the best of those that remain, as it was by its own construction.
"""

import math
import statistics
from collections.abc import Iterable, Sequence

from fcexact.audit.answers import Answer, Cause, Why
from fcexact.audit.causes import grids
from fcexact.audit.causes.alternatives import Alternative
from fcexact.audit.causes.arbiter import arbitrate
from fcexact.audit.causes.evidence import PATTERN, End, as_float, ends_of, last_place, spread
from fcexact.audit.judging import Judgement, Trial, judge
from fcexact.audit.tolerance import largest_error

# A subject with these faults still computes the construction that it is judged by.
_IMPRECISE = (Cause.GRID_STEP, Cause.MISSED_WEDGE, Cause.OTHER_CONVENTION)

_SCREENED = 9
_ORDINARY_SIZE = 30
_MEANS = 48  # Sensitivities are costly. If so many all fit, those between them are taken to.


def best(
    judgement: Judgement, limits: Sequence[End], alternatives: Iterable[Alternative]
) -> dict[int, Why | None]:
    """The causes of the failures among these limits' cases, if an alternative fits most cases."""
    rows: dict[int, list[End]] = {}
    for limit in sorted(limits, key=lambda limit: (max(limit.n, limit.b), limit.b)):
        if limit.is_measured or limit.case.mu is not None:
            rows.setdefault(limit.row, []).append(limit)
    wrong = _sample(
        [ends for row, ends in rows.items() if row in judgement.failures and ends[-1].got]
    )
    right = _sample([ends for row, ends in rows.items() if row not in judgement.failures])
    fits: list[tuple[float, Alternative]] = []
    for alternative in alternatives if wrong else ():
        misfit = _misfit(judgement, alternative, wrong, right)
        if misfit < (0.9 * fits[0][0] if fits else math.inf):  # The earlier are the simpler.
            fits.insert(0, (misfit, alternative))
        if not misfit:
            break
    # With no limit to compare, the empty cases are not among the rows.
    levels = {limit.case.cl for limit in limits} if len(rows) >= PATTERN else set()
    empty = [
        row
        for row, (answer, exact, *_) in judgement.failures.items()
        if answer.case.cl in levels and (answer.is_empty or exact.is_empty)
    ]
    answers = {row: judgement.trials[row].answer for row in sorted({*rows, *empty})}
    if all(limit.name == "upper limit" for limit in limits):  # Then only that end is in question.
        answers = {row: answer._replace(lower=None) for row, answer in answers.items()}
    for _, alternative in fits[:2]:
        if found := _confirmed(judgement, answers, alternative):
            return found
    return {}


def _sample(rows: list[list[End]]) -> list[list[End]]:
    ordinary = [ends for ends in rows if ends[0].case.size <= _ORDINARY_SIZE]
    return spread(ordinary if len(ordinary) >= PATTERN else rows[:_SCREENED], _SCREENED)


def _misfit(
    judgement: Judgement, alternative: Alternative, wrong: list[list[End]], right: list[list[End]]
) -> float:
    """0 if it gives every sampled limit as that is printed, and infinite if it is dropped."""
    residuals, misses = [], 0
    for ends in (*wrong, *right):
        trial = alternative.trial(ends[0].trial.answer, judgement.tolerance)
        if trial is None or trial.exact.is_empty:
            continue
        residual = max(limit.miss(trial.exact) for limit in ends)
        error = max(abs(limit.excess) for limit in ends)
        if len(wrong) + len(right) < PATTERN:  # Some alternative comes near any one limit.
            reach = max(0.55 * last_place(ends), error / 1000)
        elif ends in wrong:  # Its step is not known until the alternative is, so near is enough.
            reach = max(error / 3, min(ends[0].allowed, error / 2))
        else:
            reach = ends[0].slack
        if residual <= reach:
            residuals.append(residual / (ends[0].allowed or 1))
        else:
            misses += 1
        if misses > 1 + len(residuals) / 2 or (ends is wrong[-1] and misses >= len(residuals)):
            return math.inf
    if len(residuals) < min(PATTERN, len(wrong)):
        return math.inf
    typical = statistics.fmean(residuals)
    return 0.0 if not misses and typical < 1e-3 else typical * (1 + misses) + 10 * misses


def _confirmed(
    judgement: Judgement, answers: dict[int, Answer], alternative: Alternative
) -> dict[int, Why | None]:
    """Judges the subject anew. What is wrong even so has the cause that it gets there."""
    rows = list(answers)
    asked = spread(rows, _MEANS) if answers[rows[0]].case.is_sensitivity else rows
    tried = {row: alternative.trial(answers[row], judgement.tolerance) for row in asked}
    trials = {row: trial for row, trial in tried.items() if trial}
    anew = judge([*trials.values()], judgement.tolerance, None, judgement.printing)
    causes = arbitrate(anew, grids.with_steps(ends_of(anew)))
    full = {row for row, trial in trials.items() if not trial.exact.is_empty}
    left = {row: causes[i] for i, row in enumerate(trials) if i in causes and row in full}
    left = {row: why for row, why in left.items() if not why or why.cause not in _IMPRECISE}
    fitting = full - left.keys()
    mended, spoilt = fitting & judgement.failures.keys(), left.keys() - judgement.failures.keys()
    unknown = sum(why is None for why in left.values())
    if 2 * len(fitting) <= len(full) or 3 * unknown > len(mended) or 10 * len(spoilt) > len(full):
        return {}
    # Limits that are within a step of the exact ones are within a step of a near alternative's too.
    before = _total_error(judgement, (judgement.trials[row] for row in fitting))
    if 2 * _total_error(anew, (trials[row] for row in fitting)) > before:
        return {}
    blamed = (row for row in rows if row in judgement.failures and tried.get(row, not left))
    return {row: left.get(row, alternative.why) for row in blamed}


def _total_error(judgement: Judgement, trials: Iterable[Trial]) -> float:
    """Added in their square roots, so that no one case decides."""
    errors = (largest_error(trial.answer, judgement.expected(trial)) for trial in trials)
    return math.pow(sum(math.sqrt(as_float(error)) for error in errors), 2)
