"""Limits that scatter about the exact ones, as those from toy experiments do."""

import statistics
from collections.abc import Sequence

from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes import roughness
from fcexact.audit.causes.evidence import IMPRECISE, LOWER, UPPER, End, rough, unexplained

_FEWEST = 6
_LARGEST = 0.08  # The typical error, as a share of the width.
_TAIL = 15  # Times the typical error. Noise that opens or closes a wedge goes far.

# Noise also brings limits within a step, to a gap, or to the other convention.
_BY_CHANCE = (None, *IMPRECISE)


def explain(limits: Sequence[End]) -> None:
    """Blames noise, if the subject's answers vary or its unexplained errors scatter."""
    varies = any(limit.trial.answer.varies for limit in limits)
    usable = [x for x in limits if x.exact > 0 and (x.why and x.why.cause) in _BY_CHANCE]
    rest = unexplained(usable)
    if not rest or not (varies or _scatter(usable, rest)):
        return
    typical = statistics.median(abs(limit.excess) for limit in rest)
    share = statistics.median(abs(limit.excess) / limit.width for limit in rest)
    how = "change from call to call" if varies else "scatter about the exact ones"
    why = Why(
        Cause.NOISE, f"its limits {how}, as with toys; errors are typically {rough(typical, 1)}"
    )
    is_main = varies or 8 * len(rest) >= sum(limit.is_wrong for limit in usable)
    for limit in limits:
        cause = limit.why and limit.why.cause
        is_small = abs(limit.excess) <= _TAIL * max(typical, share * limit.width)
        if limit.is_wrong and is_small and (cause is None or (is_main and cause in _BY_CHANCE)):
            limit.why = why


def _scatter(limits: Sequence[End], wrong: Sequence[End]) -> bool:
    if len(wrong) < max(_FEWEST, len(limits) / 50):
        return False
    share = statistics.median(abs(limit.excess) / limit.width for limit in wrong)
    repeats = roughness.repeats_with_b(limits)
    if share > _LARGEST or repeats or roughness.is_smooth(limits):
        return False
    # A scan that keeps the outermost lucky signal, or stops at the first unlucky one, errs one way.
    is_scan = all(limit.step for limit in wrong) and (repeats is False or share < _LARGEST / 3)
    return _both_ways(wrong) or (is_scan and _everywhere(limits))


def _both_ways(wrong: Sequence[End]) -> bool:
    sides = ([x.excess > 0 for x in wrong if x.side == side] for side in (LOWER, UPPER))
    fewer = sum(min(sum(side), len(side) - sum(side)) for side in sides)
    return fewer >= max(2, len(wrong) / 10)


def _everywhere(limits: Sequence[End]) -> bool:
    """Whether errors grow with the count about as the noise of toys does, and at any b."""
    uppers = sorted((x for x in limits if x.side == UPPER and x.n >= x.b), key=lambda x: x.exact)
    halves = uppers[: len(uppers) // 2], uppers[len(uppers) // 2 :]
    if not halves[0]:
        return False
    small, large = (statistics.fmean(abs(x.excess) for x in half) for half in halves)
    whole = [limit for limit in limits if limit.b.is_integer()]
    return 0.6 * small < large < 5 * small and (not whole or bool(unexplained(whole)))
