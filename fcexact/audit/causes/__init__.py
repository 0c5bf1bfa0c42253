"""Why each wrong answer is wrong. A cause is the best fit to the evidence, and never a proof.

Detectors make claims about the wrong limits, and the `arbiter` chooses among them. Unless that
settles every failure, the subject may be answering another question (`mixups`). What is still
left is described (`patterns`).
"""

import collections
import itertools
from collections.abc import Sequence

from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes import alternatives, grids, mixups, patterns
from fcexact.audit.causes.arbiter import arbitrate
from fcexact.audit.causes.evidence import PATTERN, UPPER, End, ends_of
from fcexact.audit.judging import Judgement

# A gap begins at an edge, which is also the limit for a whole range of lower levels. So these
# are no reason to seek another question.
_SETTLED = (Cause.MISSED_WEDGE, Cause.OTHER_CONVENTION)


def explain(judgement: Judgement) -> dict[int, Why]:
    """The cause of each failure, by its position."""
    if judgement.causes is None:
        judgement.causes = _causes(judgement) if judgement.failures else {}
    return judgement.causes


def _causes(judgement: Judgement) -> dict[int, Why]:
    limits = grids.with_steps(ends_of(judgement))
    found = arbitrate(judgement, limits)
    is_settled = all(why and why.cause in _SETTLED for why in found.values())
    if not is_settled and any(limit.is_wrong and limit.got for limit in limits):
        found |= _other_questions(judgement, limits)
    # A few rows, or the upper limits alone, may have been copied from another table.
    left = [limit for limit in limits if found.get(limit.row, True) is None]
    if all(limit.side == UPPER for limit in left if limit.is_wrong):
        left = [limit for limit in left if limit.side == UPPER]
    means = {round(limit.exact + limit.b, 6) for limit in left if limit.is_wrong}
    if len(left) < len(limits) and len(means) > PATTERN and left[0].step <= left[0].allowed:
        found |= _other_questions(judgement, left)
    for row, trial in judgement.failures.items():
        found[row] = trial.answer.recognised or found[row]
    wrong = [x for x in limits if x.is_wrong and found[x.row] is None]
    unknown = Why(Cause.UNKNOWN, patterns.describe(wrong, limits) if wrong else "no cause fits")
    return {row: why or unknown for row, why in found.items()}


def _other_questions(judgement: Judgement, limits: Sequence[End]) -> dict[int, Why | None]:
    """One alternative for all the cases of a construction, or else another level for each level."""
    found: dict[int, Why | None] = {}
    for method in judgement.methods:
        own = [x for x in limits if len(judgement.methods) == 1 or x.trial.answer.method == method]
        if not any(limit.is_wrong for limit in own):
            continue
        others = alternatives.constructions(method, own[0].case)
        whole = mixups.best(judgement, own, itertools.chain(others, alternatives.levels(own)))
        found |= whole
        levels = collections.defaultdict(list)
        for limit in own:
            levels[float(limit.case.cl)].append(limit)
        for group in levels.values() if len(levels) > 1 and not whole else ():
            if len({limit.row for limit in group}) >= PATTERN:
                found |= mixups.best(judgement, group, alternatives.levels(group))
    return found
