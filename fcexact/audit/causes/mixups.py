"""Whether the subject is right, but for another question.

Each rival is tried on a few small cases, and dropped at its first misses. The best of those that
remain is judged on every case, as the subject's own construction was.
"""

import math
import statistics
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from fcexact.audit.answers import Answer, Cause, Why
from fcexact.audit.causes import faults, wedges
from fcexact.audit.causes.evidence import IMPRECISE, PATTERN, End, as_float, spread, unexplained
from fcexact.audit.causes.rivals import Rival
from fcexact.audit.judging import Judgement, Trial, judge
from fcexact.audit.reference import Limits
from fcexact.audit.tolerance import largest_error

_SAMPLE = 9
_ORDINARY_SIZE = 30
_SENSITIVITIES = 48  # In a longer table, a rival's are interpolated between so many.


def best(
    judgement: Judgement, limits: Sequence[End], rivals: Iterable[Rival]
) -> dict[int, Why | None]:
    """The causes of the failures among these limits' cases, if a rival fits most of those cases."""
    rows: dict[int, list[End]] = {}
    for limit in sorted(limits, key=lambda limit: (max(limit.n, limit.b), limit.b)):
        rows.setdefault(limit.row, []).append(limit)
    failed = [ends for ends in rows.values() if ends[-1].got and any(x.is_wrong for x in ends)]
    # The errors of a near rival can pass for those of a step.
    stepped = [x for x in failed if any(y.why and y.why.cause is Cause.GRID_STEP for y in x)]
    wrong = _sample([ends for ends in failed if unexplained(ends)] or stepped)
    right = _sample([ends for ends in rows.values() if not any(x.is_wrong for x in ends)])
    if not wrong or _is_all_wedges(wrong):
        return {}
    fits: list[tuple[float, Rival]] = []
    for rival in rivals:
        misfit = _misfit(rival, wrong, right, is_strict=len(rows) < PATTERN)
        if misfit < (0.9 * fits[0][0] if fits else math.inf):  # The earlier are the simpler.
            fits.insert(0, (misfit, rival))
        if not misfit:
            break
    levels = {limit.case.cl for limit in limits}
    # With no limit to compare, the empty cases are not among the rows.
    extra = [
        row
        for row, (answer, exact, *_) in judgement.failures.items()
        if answer.case.cl in levels and (answer.is_empty or exact.is_empty)
    ]
    for _, rival in fits[:2]:
        asked = sorted({*rows, *(extra if len(rows) >= PATTERN else ())})
        if found := _confirmed(judgement, _answers(judgement, asked, rival), rival.why):
            return found
    return {}


def _sample(rows: list[list[End]]) -> list[list[End]]:
    ordinary = [ends for ends in rows if ends[0].case.size <= _ORDINARY_SIZE]
    return spread(ordinary if len(ordinary) >= PATTERN else rows[:_SAMPLE], _SAMPLE)


def _is_all_wedges(wrong: Sequence[Sequence[End]]) -> bool:
    """A gap begins at an edge, which is also the limit for a whole range of lower levels."""
    ends = [limit for row in wrong for limit in unexplained(row)]
    return bool(ends) and all(
        x.trial.right_if_raw or x.trial.right_if_monotone or wedges.is_at_a_gap(x) for x in ends
    )


def _misfit(
    rival: Rival, wrong: Sequence[list[End]], right: Sequence[list[End]], is_strict: bool
) -> float:
    """0 if the rival gives every sampled limit as it is printed, and infinite if it is dropped."""
    residuals, misses, gains = [], 0, 0
    for position, ends in enumerate((*wrong, *right)):
        if position == len(wrong) and gains <= misses:
            return math.inf
        limits = rival.limits(ends[0].trial.answer)
        if limits is None or limits.is_empty:
            continue
        residual = max(limit.miss(limits) for limit in ends)
        error, slack = max(abs(limit.excess) for limit in ends), max(x.slack for x in ends)
        # The subject's own step is not known until the rival is, so near is enough here.
        is_near = not is_strict and residual <= error / 3
        if is_strict or (position < len(wrong) and residual > error / 2):
            slack = min(limit.allowed for limit in ends)
        if is_near or residual <= slack + 1e-9 * ends[0].width:
            residuals.append(residual / (ends[0].allowed or 1))
            gains += residual <= error / 2
        elif (misses := misses + 1) > (0 if is_strict else 1 + len(residuals) / 2):
            return math.inf
    if len(residuals) < min(PATTERN, len(wrong)) or len(residuals) <= misses or not gains:
        return math.inf
    typical = statistics.fmean(residuals)
    return 0.0 if not misses and typical < 1e-3 else typical * (1 + misses) + 10 * misses


def _answers(
    judgement: Judgement, rows: Sequence[int], rival: Rival
) -> dict[int, tuple[Answer, Limits]]:
    """Each answer as one to the rival's question, with the rival's limits."""
    answers = {row: judgement.trials[row].answer for row in rows}
    means = [row for row in rows if answers[row].case.is_sensitivity]
    found = _interpolated(judgement, means, rival) if len(means) > _SENSITIVITIES else {}
    for row in set(rows) - found.keys():
        if limits := rival.limits(answers[row]):
            found[row] = limits
    return {row: (rival.question(answers[row]), found[row]) for row in rows if row in found}


def _interpolated(judgement: Judgement, rows: Sequence[int], rival: Rival) -> dict[int, Limits]:
    """Sensitivities from the rival's ratio to the exact ones, which changes slowly with b."""
    found = {}
    for cl in {judgement.trials[row].answer.case.cl for row in rows}:
        group = [(row, t) for row in rows if (t := judgement.trials[row]).answer.case.cl == cl]
        group.sort(key=lambda pair: float(pair[1].answer.case.b))
        roots = np.sqrt([float(trial.answer.case.b) for _, trial in group])
        nodes = np.searchsorted(roots, np.linspace(roots[0], roots[-1], _SENSITIVITIES))
        known = {i: x for i in sorted({*nodes}) if (x := rival.limits(group[i][1].answer))}
        if not known:
            continue
        exact = np.array([[float(x) for x in trial.exact[1:3]] for _, trial in group])
        ratios = (
            np.array([[float(x) for x in limits[1:3]] for limits in known.values()])
            / exact[[*known]]
        )
        means = [exact[:, k] * np.interp(roots, roots[[*known]], ratios[:, k]) for k in (0, 1)]
        for (row, _), monotone, raw in zip(group, *means, strict=True):
            found[row] = Limits(Fraction(0), Fraction(monotone), Fraction(raw))
    return found


def _total_error(judgement: Judgement, trials: Iterable[Trial]) -> float:
    """Added in their square roots, so that no one case decides."""
    errors = (largest_error(trial.answer, judgement.expected(trial)) for trial in trials)
    return math.pow(sum(math.sqrt(as_float(error)) for error in errors), 2)


def _confirmed(
    judgement: Judgement, answers: dict[int, tuple[Answer, Limits]], why: Why
) -> dict[int, Why | None]:
    """Judges the subject anew. What is wrong even so keeps its own cause, unless it is small."""
    trials = [Trial.of(answer, limits, judgement.tolerance) for answer, limits in answers.values()]
    anew = judge(trials, judgement.tolerance, None, judgement.printing)
    limits = faults.with_steps(anew)
    causes, rows = faults.explain(anew, limits), list(answers)
    fitting = {
        row
        for i, row in enumerate(rows)
        if i not in causes or ((cause := causes[i]) and cause.cause in IMPRECISE)
    }
    full = {row for row, (_, exact) in answers.items() if not exact.is_empty}
    spoilt = full - fitting - judgement.failures.keys()
    left = {rows[i]: cause for i, cause in causes.items() if rows[i] in full - fitting}
    mended = fitting & full & judgement.failures.keys()
    is_fit = 3 * sum(cause is None for cause in left.values()) <= len(mended)
    is_fit = is_fit and 2 * len(fitting & full) > len(full) and 10 * len(spoilt) <= len(full)
    # Limits that are within a step of the exact ones are within a step of a near rival's too.
    close = [i for i, row in enumerate(rows) if row in fitting and row in full]
    before = _total_error(judgement, [judgement.trials[rows[i]] for i in close])
    is_fit = is_fit and 2 * _total_error(anew, [trials[i] for i in close]) <= before
    if not is_fit:
        return {}
    for i, row in enumerate(rows):
        if row in left:
            error = _total_error(anew, [trials[i]])
            if 5 * error < _total_error(judgement, [judgement.trials[row]]):
                del left[row]
    return {row: left.get(row, why) for row in rows if row in judgement.failures}
