"""Why each wrong answer is wrong. A cause is the best fit to the evidence, and never a proof.

The subject is explained as a whole first: by another construction or level (`mixups`), or by the
step of a grid. Then come the `faults` of single limits, and what is left is described (`patterns`).
"""

import collections
import itertools
from collections.abc import Iterator, Sequence

from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes import faults, mixups, patterns, rivals
from fcexact.audit.causes.evidence import IMPRECISE, PATTERN, End, spread, unexplained
from fcexact.audit.judging import Judgement

# Among many errors that nothing explains, a few fit one of these by chance.
_BY_CHANCE = (*IMPRECISE, Cause.OTHER_LEVEL, Cause.SLIP, Cause.SHIFTED)


def explain(judgement: Judgement) -> dict[int, Why]:
    """The cause of each failure, by its position."""
    if judgement.causes is None:
        judgement.causes = _causes(judgement) if judgement.failures else {}
    return judgement.causes


def _causes(judgement: Judgement) -> dict[int, Why]:
    limits = faults.with_steps(judgement)
    found = _rivals(judgement, limits)
    rest = [limit for limit in limits if limit.row not in found]
    found = faults.explain(judgement, rest) | found
    # A few rows may be from another table, as when one column is copied from the wrong page.
    left = [limit for limit in limits if found.get(limit.row, True) is None]
    if len(left) < len(limits) and _can_be_a_block(left):
        found |= {row: why for row, why in _rivals(judgement, left).items() if why}
    counts = collections.Counter(why and why.cause for why in found.values())
    strays = {cause for cause in _BY_CHANCE if 20 * counts[cause] < counts[None]}
    found = {row: None if why and why.cause in strays else why for row, why in found.items()}
    wrong = [x for x in limits if found.get(x.row, True) is None and x.is_wrong]
    wrong = unexplained(wrong) or wrong
    unknown = Why(Cause.UNKNOWN, patterns.describe(wrong, limits) if wrong else "no cause fits")
    failures = judgement.failures.items()
    return {row: trial.answer.recognised or found[row] or unknown for row, trial in failures}


def _rivals(judgement: Judgement, limits: Sequence[End]) -> dict[int, Why | None]:
    """One rival for all the cases of a construction, or else another level for those of a level."""
    found: dict[int, Why | None] = {}
    for method in judgement.methods:
        own = [x for x in limits if len(judgement.methods) == 1 or x.trial.answer.method == method]
        if not any(limit.is_wrong for limit in own):
            continue
        others = rivals.constructions(method, own[0].case)
        whole = mixups.best(judgement, own, itertools.chain(others, _levels(own)))
        found |= whole
        levels: dict[float, list[End]] = {}
        for limit in own:
            levels.setdefault(float(limit.case.cl), []).append(limit)
        for group in levels.values() if len(levels) > 1 and not whole else ():
            if _cases(group) >= PATTERN:
                found |= mixups.best(judgement, group, _levels(group))
    return found


def _can_be_a_block(limits: Sequence[End]) -> bool:
    """They are precise, and are not one limit that b only shifts."""
    means = {round(limit.exact + limit.b, 6) for limit in limits if limit.is_wrong}
    return len(means) > PATTERN and all(limit.step <= limit.allowed for limit in limits)


def _levels(limits: Sequence[End]) -> Iterator[rivals.Rival]:
    return rivals.levels(spread(unexplained(limits), 15))


def _cases(limits: Sequence[End]) -> int:
    return len({limit.row for limit in limits})
