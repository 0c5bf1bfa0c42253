"""Caps that leave no plateau, found by redoing Feldman and Cousins' sum with each cap in turn.

A subject may leave out the counts above some last one, and perhaps scale the rest to a total of 1.
Or it may seek each best fit only among the signals that it scans.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fcexact.audit import reference
from fcexact.audit.causes.evidence import PATTERN, End, spread

_COUNTS = np.arange(400)
_LOG_FACTORIALS = np.array([math.lgamma(k + 1) for k in _COUNTS])
_LARGEST_MEAN = 250
_SAMPLE = 10
_MOST = 0.7  # Of a sample. The others may be off for another reason, such as a wedge.


def last_term(limits: Sequence[End], unexplained: Sequence[End]) -> tuple[int, bool] | None:
    """The cap that would give most of the smaller wrong limits, and leave the right ones.

    With it comes whether it is on the counts.
    """
    wrong = sorted(filter(_is_usable, unexplained), key=lambda limit: limit.exact + limit.b)
    if len({(x.n, x.side) for x in wrong}) < PATTERN:
        return None
    votes = np.mean([_fits(limit) for limit in spread(wrong[: len(wrong) // 2 + 2], _SAMPLE)], 0)
    if votes.max() < _MOST:
        return None
    right = spread([x for x in limits if abs(x.excess) <= x.slack and _is_usable(x)], _SAMPLE)
    kept = np.mean([_fits(limit) for limit in right] or [votes], 0)
    kind, last = map(int, np.unravel_index(np.argmax(votes + kept), votes.shape))
    return (last, kind < 2) if min(votes[kind, last], kept[kind, last]) >= _MOST else None


def _is_usable(limit: End) -> bool:
    is_small = max(limit.got + limit.b, limit.n) < _LARGEST_MEAN and limit.got > limit.slack > 0
    return (
        is_small and limit.case.n is not None and reference.has_float64(limit.trial.answer.method)
    )


def _fits(limit: End) -> NDArray[np.bool_]:
    """For each kind of cap and each size, whether the accepted signals would end at this limit."""
    inner, outer = (_accepts(limit, limit.got + way * limit.side * limit.slack) for way in (-1, 1))
    return inner & ~outer


def _accepts(limit: End, signal: float) -> NDArray[np.bool_]:
    """Rows for counts left out, the same with the rest scaled, and best fits cut off."""
    n, b, cl = int(limit.n), limit.b, float(limit.case.cl)

    def log_law(mean: NDArray[np.float64] | float) -> NDArray[np.float64]:
        return np.asarray(_COUNTS * np.log(np.maximum(mean, 1e-300)) - mean - _LOG_FACTORIALS)

    logs, best = log_law(signal + b), np.maximum(_COUNTS, b)
    law, ratios = np.exp(logs), logs - log_law(best)
    ahead, is_summed = np.cumsum(law * (ratios > ratios[n])), n <= _COUNTS
    cut = logs - log_law(np.minimum(best, _COUNTS[:, None] + b))
    is_scanned = signal <= _COUNTS
    return np.array(
        [
            is_summed & (ahead < cl),
            is_summed & (ahead < cl * np.cumsum(law)),
            is_scanned & ((cut > cut[:, [n]]) @ law < cl),
        ]
    )
