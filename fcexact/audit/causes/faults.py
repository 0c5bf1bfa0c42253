"""What is wrong with a subject that does compute the construction and level asked for.

Each wrong limit gets the first cause that fits, in the order of `explain`. Causes that need many
limits come before those that one limit can fit by chance.
"""

import itertools
from collections.abc import Sequence

from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes import caps, grids, noise, shifts, slips, truncations, wedges
from fcexact.audit.causes.evidence import (
    LOWER,
    NEAR,
    PATTERN,
    UPPER,
    End,
    as_float,
    blame,
    limits_of,
    unexplained,
)
from fcexact.audit.judging import Judgement, Trial


def with_steps(judgement: Judgement) -> list[End]:
    """The subject's limits, with the step of its grid allowed for."""
    limits = limits_of(judgement)
    _swapped(limits)
    _no_lower_limit(limits, at_all=True)
    grids.explain([limit for limit in limits if limit.case.mu is None], judgement.printing)
    return limits


def explain(judgement: Judgement, limits: Sequence[End]) -> dict[int, Why | None]:
    """The cause of each failure, if one fits: that of its limit with the larger error."""
    measured = [limit for limit in limits if limit.case.mu is None]
    _other_convention(measured, judgement.monotone)
    caps.sentinels(limits)
    found = caps.plateaus(limits)
    shifts.explain(measured, PATTERN)
    wedges.explain(measured)
    _no_lower_limit(measured, at_all=False)
    shifts.explain(measured, 2)
    slips.explain(measured, judgement.printing)
    found = found or caps.lone(measured)
    for cap in found:
        caps.shoulder(limits, cap)
    if unexplained(measured) and (fitted := truncations.cap(measured)):
        found.append(fitted)
        caps.shoulder(limits, fitted)
    noise.explain(measured)
    worst: dict[int, End] = {}
    for limit in limits:
        if limit.is_wrong:
            worst[limit.row] = max(worst.get(limit.row, limit), limit, key=_weight)
    return {
        row: _no_number(judgement, trial, found) or (worst[row].why if row in worst else None)
        for row, trial in judgement.failures.items()
    }


def _weight(limit: End) -> tuple[bool, float]:
    """A sentinel tells of the whole answer, and the lower one is met first."""
    if limit.why and limit.why.cause is Cause.SENTINEL:
        return True, -limit.side
    return False, abs(limit.excess)


def _no_number(judgement: Judgement, trial: Trial, found: Sequence[caps.Cap]) -> Why | None:
    answer = trial.answer
    if trial.exact.is_empty and answer.limits:
        return Why(Cause.EMPTY, "no signal is accepted, so each limit should be NaN")
    if all(limit.is_finite() for limit in answer.limits):
        return answer.trouble
    for cap in found:
        if cap.is_passed(as_float(judgement.expected(trial)[1]), as_float(answer.case.b)):
            return cap.why
    if any(limit.is_nan() for limit in answer.limits):
        return Why(Cause.NOT_A_NUMBER, "a limit is NaN, or is missing")
    return Why(Cause.SENTINEL, "a limit is infinite")


def _no_lower_limit(limits: Sequence[End], at_all: bool) -> None:
    """Zeros beside upper limits that are about right: all the lower limits, or several of them."""
    uppers = (limit for limit in limits if limit.side == UPPER)
    near = {x.row: abs(x.excess) for x in uppers if abs(x.excess) <= NEAR * x.width}
    lowers = [x for x in limits if x.side == LOWER and x.case.n is not None]
    zeros = [x for x in unexplained(lowers) if not x.got and x.row in near]
    if at_all and not any(limit.got for limit in lowers):
        # One small lower limit may only have fallen below the first point of a grid.
        is_clear = any(x.exact > min(0.02 * x.width, 50 * near[x.row]) for x in zeros)
        if is_clear or len(zeros) >= PATTERN:
            blame(zeros, Why(Cause.NO_LOWER, "every lower limit is 0, even where 0 is excluded"))
    elif not at_all and len(zeros) >= max(PATTERN, len(unexplained(lowers)) / 2):
        blame(zeros, Why(Cause.NO_LOWER, "the lower limit is 0, though 0 is excluded"))


def _swapped(limits: Sequence[End]) -> None:
    """Limits that are about right the other way round; if most are, all that are backwards."""
    pairs = [(x, y) for x, y in itertools.pairwise(limits) if x.row == y.row]
    backwards = [(x, y) for x, y in pairs if x.got > y.got]
    near = [
        (x, y)
        for x, y in backwards
        if max(abs(x.got - y.exact), abs(y.got - x.exact)) <= NEAR * x.width
    ]
    why = Why(Cause.SWAPPED, "the upper limit comes first, and the lower one second")
    for pair in backwards if 2 * len(near) > len(pairs) else near:
        blame(pair, why)


def _other_convention(limits: Sequence[End], monotone: bool) -> None:
    why = Why(
        Cause.OTHER_CONVENTION, f"this is the {'raw' if monotone else 'monotone'} upper limit"
    )
    for limit in unexplained(limits):
        other = limit.trial.exact.pair(not monotone)[1]
        miss = abs(limit.got - as_float(other))
        is_near = limit.step and miss <= limit.slack < abs(limit.excess)
        if limit.side == UPPER and (is_near or limit.trial.is_right(not monotone)):
            limit.why = why
