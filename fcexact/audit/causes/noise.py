"""Limits that scatter about the exact ones, as those from toy experiments do."""

import statistics
from collections.abc import Iterator, Sequence

from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes.evidence import LOWER, UPPER, Limit, rough, series, unexplained

_FEWEST = 6
_LARGEST = 0.08  # The typical error, as a share of the width.
_TAIL = 15  # Times the typical error. Noise that opens or closes a wedge goes far.

# Noise also brings limits within a step, to a gap, or to the other convention.
_BY_CHANCE = (None, Cause.GRID_STEP, Cause.MISSED_WEDGE, Cause.OTHER_CONVENTION)


def explain(limits: Sequence[Limit]) -> None:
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


def _scatter(limits: Sequence[Limit], wrong: Sequence[Limit]) -> bool:
    if len(wrong) < max(_FEWEST, len(limits) / 50):
        return False
    if statistics.median(abs(limit.excess) / limit.width for limit in wrong) > _LARGEST:
        return False
    is_on_a_grid = all(limit.step for limit in wrong)
    along_n = series(limits, along_n=any(limit.n for limit in limits))
    if _both_ways(wrong) and _zigzag(along_n) and not _smoother_than_exact(along_n):
        return True
    # A fine scan that keeps the outermost lucky signal errs one way only. But from n = b up,
    # the background only shifts a limit, so any error that is not random changes smoothly with it.
    shifted = (limit for limit in limits if limit.n >= limit.b and limit.b.is_integer())
    return is_on_a_grid and _zigzag(series(shifted, along_n=False))


def _both_ways(wrong: Sequence[Limit]) -> bool:
    sides = ([x.excess > 0 for x in wrong if x.side == side] for side in (LOWER, UPPER))
    fewer = sum(min(sum(side), len(side) - sum(side)) for side in sides)
    return fewer >= max(2, len(wrong) / 10)


def _triples(rows: list[list[Limit]]) -> Iterator[tuple[Limit, Limit, Limit]]:
    for row in rows:
        yield from (x for x in zip(row, row[1:], row[2:], strict=False) if unexplained(x))


def _zigzag(rows: list[list[Limit]]) -> bool:
    """Whether errors often turn. Independent ones do so at two places in three."""
    turns = []
    for before, at, after in _triples(rows):
        rise, fall = at.excess - before.excess, at.excess - after.excess
        turns.append(rise * fall > 0 and min(abs(rise), abs(fall)) > at.allowed / 4 + at.step / 2)
    return len(turns) >= _FEWEST - 2 and statistics.fmean(turns) >= 0.3


def _smoother_than_exact(rows: list[list[Limit]]) -> bool:
    """Exact limits are jagged in n, so the errors of a smooth approximation only look random."""
    triples = list(_triples(rows))
    own = statistics.median(abs(x.got - 2 * y.got + z.got) for x, y, z in triples)
    errors = statistics.median(abs(x.excess - 2 * y.excess + z.excess) for x, y, z in triples)
    return own < errors / 2
