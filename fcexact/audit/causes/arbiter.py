"""The choice among the detectors' claims. A wrong cause is worse than none.

A detector is a pure function of all the limits, and of the wrong ones that nothing explains yet.
It yields claims. Each limit goes to the claim with the most support, or to the earlier of two.
"""

import collections
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes import caps, grids, noise, shifts, slips, symptoms, wedges
from fcexact.audit.causes.evidence import Claim, End, Support, last_place
from fcexact.audit.judging import Judgement, Trial

Detector: TypeAlias = Callable[[Sequence[End], Sequence[End]], Iterable[Claim]]

DETECTORS: tuple[Detector, ...] = (
    symptoms.swapped,
    grids.within_a_step,
    symptoms.other_convention,
    symptoms.sentinels,
    wedges.in_sensitivities,
    shifts.long_runs,
    wedges.in_limits,
    symptoms.no_lower_limit,
    shifts.short_runs,
    slips.slips,
    caps.caps,
    noise.noise,
)

# A claim that single limits fit must explain this many for each one like them that is left over.
_MARGIN = 2
_BARELY = 3  # Times the tolerance.


def arbitrate(judgement: Judgement, limits: Sequence[End]) -> dict[int, Why | None]:
    """The cause of each failure, if one stands: that of its limit with the larger error."""
    wrong = [limit for limit in limits if limit.is_wrong]
    held: dict[End, Claim] = {}
    for detector in DETECTORS:
        for claim in detector(limits, [limit for limit in wrong if limit not in held]):
            for limit in claim.evidence:
                if limit not in held or held[limit].support < claim.support:
                    held[limit] = claim
    while chance := _by_chance(limits, held):
        held = {limit: claim for limit, claim in held.items() if limit not in chance}
    worst = {limit.row: limit for limit in sorted(wrong, key=lambda limit: abs(limit.excess))}
    found = {x.row: Why(c.cause, c.evidence[x]) for x, c in held.items() if worst[x.row] is x}
    return {row: _no_number(trial) or found.get(row) for row, trial in judgement.failures.items()}


def _by_chance(limits: Sequence[End], held: dict[End, Claim]) -> set[End]:
    """The limits that fit a cause singly, among too many like them that fit none.

    Of many limits that are too short for an unknown reason, a few end at a gap or differ by one
    digit. Two limits are alike if both are too short, or both too long. Those that barely fail are
    like any that are off by more than rounding, as when a drift has just outgrown the tolerance.
    """
    settled = {limit.row for limit, claim in held.items() if claim.support > Support.SINGLE}
    rounding = 0.6 * last_place(limits) if held else 0
    left = [limit for limit in limits if limit not in held and limit.row not in settled]
    failing = collections.Counter(limit.excess > 0 for limit in left if limit.is_wrong)
    astray = sum(abs(x.excess) > max(x.allowed / 2, x.step + rounding) for x in left)
    groups = collections.defaultdict(list)
    for limit, claim in held.items():
        if claim.support is Support.SINGLE:
            groups[claim.cause, limit.excess > 0].append(limit)
    chance: set[End] = set()
    for (_, way), group in groups.items():
        barely_fails = all(abs(limit.excess) < _BARELY * limit.allowed for limit in group)
        if len(group) < _MARGIN * max(failing[way], barely_fails * astray):
            chance.update(group)
    return chance


def _no_number(trial: Trial) -> Why | None:
    answer = trial.answer
    if trial.exact.is_empty and answer.limits:
        return Why(Cause.EMPTY, "no signal is accepted, so each limit should be NaN")
    if any(limit.is_nan() for limit in answer.limits):
        return Why(Cause.NOT_A_NUMBER, "a limit is NaN, or is missing")
    if any(limit.is_infinite() for limit in answer.limits):
        return Why(Cause.SENTINEL, "a limit is infinite")
    return answer.trouble
